export const NOT_A_LETTER = 0;

/** Where Unicode keeps spaces, punctuation, symbols and surrogates, with few letters among them. */
const NON_LETTERS: [number, number][] = [
  [0x80, 0xbf],
  [0xd7, 0xd7],
  [0xf7, 0xf7],
  [0x60c, 0x61f],
  [0x964, 0x965],
  [0x2000, 0x2bff],
  [0x2e00, 0x3004],
  [0x3008, 0x3020],
  [0x30fb, 0x30fb],
  [0xd800, 0xf8ff],
  [0xfe10, 0xfe6f],
  [0xfeff, 0xff0f],
  [0xff1a, 0xff20],
  [0xff3b, 0xff40],
  [0xff5b, 0xff65],
  [0xffe0, 0xffff],
];

/**
 * For each UTF-16 code: NOT_A_LETTER if words end at it, else the code that it is compared as. Only the letters in
 * `names` are case-folded, since no other can match, and folding all 65,536 would slow every start.
 */
export function letterTable(names: string): Uint16Array {
  const letters = new Uint16Array(new SharedArrayBuffer(0x20000));
  // No name has this letter: it stands for all that none has.
  letters.fill(0xffff, 0x80);
  for (const [first, last] of NON_LETTERS) letters.fill(NOT_A_LETTER, first, last + 1);
  for (const letter of new Set(`abcdefghijklmnopqrstuvwxyz0123456789_${names.replace(/[ -~]+/g, '')}`)) {
    if (letter.length > 1 || !/[\p{L}\p{N}\p{M}_]/u.test(letter)) {
      letters[letter.charCodeAt(0)] = NOT_A_LETTER;
      continue;
    }
    // By way of upper case, so that both of Greek's small sigmas fold alike.
    const upper = letter.toUpperCase();
    const forms = [upper.toLowerCase(), letter.toLowerCase(), upper, letter].filter(
      ({ length }) => length === 1,
    );
    for (const form of forms) letters[form.charCodeAt(0)] = forms[0].charCodeAt(0);
  }
  return letters;
}
