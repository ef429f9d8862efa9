import {
  BOARD_HINT,
  boardSentence,
  ideaNotes,
  ideaOutcome,
  isDoubtful,
  shownDelta,
} from "../../runner/project/runs/report/board.ts";
import { type Child, element } from "../dom.ts";
import { section } from "../report/layout.ts";
import { actionButton, actionLink, sharingButtons } from "./actions.ts";
import { adoptButton } from "./adopting.ts";
import { intervalTable } from "./intervals.ts";
import type { BoardPage } from "./messages.ts";

export function boardButtons({ experiment, ideas }: BoardPage): Child[] {
  const isOutdated = ideas.some(({ state }) => state === "outdated");
  return [
    isOutdated &&
      actionButton("Bring up to date", { command: "updateBoard", experiment }, { appearance: "primary" }),
    ...(ideas.length > 0 ? sharingButtons() : []),
  ];
}

export function boardSections(board: BoardPage): Child[] {
  const { metric, ideas, adoption } = board;
  if (ideas.length === 0) return [element("p", {}, boardSentence(board))];
  const rows = ideas.map((idea) => ({
    name: actionLink(idea.feature, { command: "showRun", run: idea.run }),
    outcome: ideaOutcome(idea),
    notes: ideaNotes(idea),
    delta: shownDelta(idea),
    isDoubtful: isDoubtful(idea),
    action: !idea.adopted && !idea.leaks && idea.state !== "removed" && adoptButton(adoption, idea.feature),
  }));
  return [section(boardSentence(board), BOARD_HINT, intervalTable("Idea", metric, rows))];
}
