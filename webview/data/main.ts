import { element } from "../dom.ts";
import { registerControls } from "../toolkit.ts";
import { Grid } from "./grid/grid.ts";
import { Host } from "./host.ts";
import { notices } from "./notices.ts";
import { SidePane } from "./panes/side-pane.ts";
import { Model } from "./state/model.ts";
import { statusBar } from "./status.ts";
import { toolbar } from "./toolbar.ts";
import "./page.css";
import "./grid/grid.css";
import "./panes/panes.css";

registerControls();
const model = new Model(new Host());
const grid: Grid = new Grid(model, () => side.inspect());
const side = new SidePane(model, () => grid.node.focus());
document.body.append(
  toolbar(model, side),
  statusBar(model, grid.node),
  notices(model),
  element("main", {}, grid.node, side.node),
);
// The editor hands the focus to the window when the tab is chosen.
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) grid.node.focus();
});

void model.reload().then(() => {
  if (document.hasFocus()) grid.node.focus();
  if (model.currentColumn?.origin === "feature") side.open("Column");
});
