/** Never 100% for less than all, nor 0% for more than nothing. */
export function percent(share: number): string {
  if (share > 0.9995 && share < 1) return "over 99.9%";
  return share.toLocaleString("en", { style: "percent", maximumSignificantDigits: 3 });
}
