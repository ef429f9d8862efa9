// Which of the asking process's environment variables reach a local driver, and when.

/** These describe a terminal, an editor or the runner. A driver has none, and is not to differ by them. */
const OF_THE_CALLER = [
  /^(_|PWD|OLDPWD|PYENV_DIR|SHLVL|PS\d|PROMPT.*|COLUMNS|LINES|LS_?COLORS|WINDOWID|GPG_TTY|SSH_(TTY|CLIENT|CONNECTION))$/i,
  /^(TERM|TERMINFO|COLORTERM|COLORFGBG|TMUX|STY)$|^(TERM|ITERM|LC_TERMINAL|TMUX|WT|KITTY|XPC)_/i,
  /^(VSCODE_|CODE_SERVER_|ELECTRON_|NODE_CHANNEL_|NPM_|__CF)|^(INIT_CWD|GIT_ASKPASS|BROWSER|CHROME_DESKTOP|ORIGINAL_XDG_CURRENT_DESKTOP)$/i,
  /^(APPLICATION_INSIGHTS_NO_\w+|PYTHONSTARTUP|PYTHON_BASIC_REPL|BUNDLED_DEBUGPY_PATH|PYDEVD_\w+)$/i,
  /^FEATURELOOM_(WARM|IDLE_MINUTES|PYTHON|JAVA_HOME)$/i,
];

/** An editor and its terminal differ in these, and nothing reads them only as it starts. */
const WITH_EACH_REQUEST = ["PATH", "SSH_AUTH_SOCK", ...(process.platform === "darwin" ? ["LANG"] : [])];

/** Null removes a variable. */
export type Variables = Record<string, string | null>;

const isOfTheCaller = (name: string): boolean => OF_THE_CALLER.some((pattern) => pattern.test(name));

/** For a launch's `env`. */
export function withoutCallersVariables(): Record<string, undefined> {
  const names = Object.keys(process.env).filter(isOfTheCaller);
  return Object.fromEntries(names.map((name) => [name, undefined]));
}

/** Java or a library may have read any of these when it started, so other values need another driver. */
export function startingVariables(): [string, string | undefined][] {
  return Object.entries(process.env)
    .filter(([name]) => !isOfTheCaller(name) && !WITH_EACH_REQUEST.includes(name.toUpperCase()))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** `given` is what the driver would be launched with now. */
export function requestVariables(given: Record<string, string | undefined> = {}): Variables {
  const own = new Map(Object.entries(given).map(([name, value]) => [name.toUpperCase(), value]));
  return Object.fromEntries(
    WITH_EACH_REQUEST.map((name) => [name, own.get(name) ?? process.env[name] ?? null]),
  );
}
