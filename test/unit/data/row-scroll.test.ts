import { expect, test } from "vitest";
import { ROW_HEIGHT, RowScroll } from "../../../webview/data/grid/scrolling.ts";

const BILLION = 1_000_000_000;

function scrollOver(rowCount) {
  const bar = { scrollTop: 0 };
  const scroll = new RowScroll(bar);
  scroll.measure(rowCount, 10 * ROW_HEIGHT);
  return { bar, scroll };
}

test.each([50, BILLION])("the scroll bar reaches the last of %i rows", (rowCount) => {
  const { bar, scroll } = scrollOver(rowCount);
  bar.scrollTop = scroll.travel;
  scroll.follow();
  expect(scroll.rows).toEqual({ start: rowCount - 10, end: rowCount });
});

test("any of a billion rows can be revealed, and the wheel then moves by single rows", () => {
  const { scroll } = scrollOver(BILLION);
  scroll.reveal(765_432_109);
  scroll.follow();
  expect(scroll.rows.end).toBe(765_432_110);
  scroll.moveTo(scroll.top + ROW_HEIGHT);
  scroll.follow();
  expect(scroll.rows.end).toBe(765_432_111);
});
