/** Control characters, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function hexadecimal(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, "0");
}

/** Keeps a file name from breaking its line or sending commands to the terminal. */
export function escapeControls(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) =>
      SHORT_ESCAPES[character] ??
      (character <= "\xff" ? `\\x${hexadecimal(character, 2)}` : `\\u${hexadecimal(character, 4)}`),
  );
}

/** One line of JSON. `JSON.stringify` alone leaves the controls above U+001F as they are. */
export function jsonLine(value: object): string {
  return `${JSON.stringify(value).replace(UNPRINTABLE, (character) => `\\u${hexadecimal(character, 4)}`)}\n`;
}
