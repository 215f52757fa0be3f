// The engine advises in the command line's flags and keys. This names the page's controls instead.

/** @type {[RegExp, string][]} */
const CONTROLS = [
  [/^(?:paper, with|in) the settings: /, ""],
  [/`solowell list --data FILE` shows every series/g, "the list under Series has them all"],
  [/\. the list under/g, ". The list under"],
  [/--from or sample\.from/g, "First date"],
  [/--to or sample\.to/g, "Last date"],
  [/--from (\S+) --to (\w[\w-]*)/g, "First date $1 and Last date $2"],
  [/--from\b|\bsample\.from\b/g, "First date"],
  [/--to\b|\bsample\.to\b/g, "Last date"],
  [/set data\.average_to_quarters = false/g, "untick Average months to quarters"],
  [/set data\.decimal = "(\w+)"/g, "set Decimal mark to $1"],
  [/data\.decimal, or leave out --column/g, "Decimal mark"],
  [/give --column one of/g, "under Series, choose one of"],
  [/with --column/g, "under Series"],
  [/, or use --series/g, ""],
  [/name a file that has it in observed\.investment_share\.file/g, "add it to your file, and choose it under Investment share"],
  [/with observed\.investment_share\.column/g, "under Investment share"],
  [/observed\.investment_share(?:\.\w+)?/g, "Investment share"],
  [/, or leave those dates out with likelihood\.exclude/g, ", or change First date or Last date"],
  [/, or choose a more flexible trend/g, ", or change First date or Last date"],
];

/**
 * @param {string} advice
 * @returns {string}
 */
export function inTermsOfControls(advice) {
  return CONTROLS.reduce((text, [flag, control]) => text.replace(flag, control), advice);
}
