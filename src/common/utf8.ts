/** Below this the engine's decoder is as quick, and gives a narrower string where it can. */
const MIN_BYTES = 1 << 15;
const MAX_BYTES = 1 << 22;
let units = new Uint16Array(0);

/** Decodes UTF-8 that is known to be sound. Node 20's own decoder checks every byte again, twice. */
export function decodeSoundUtf8(bytes: Buffer): string {
  if (bytes.length < MIN_BYTES || bytes.length > MAX_BYTES) return bytes.toString('utf8');
  if (units.length < bytes.length) units = new Uint16Array(Math.ceil(bytes.length * 1.25));
  return Buffer.from(units.buffer).toString('utf16le', 0, toUtf16(bytes, units) * 2);
}

function toUtf16(bytes: Uint8Array, into: Uint16Array): number {
  let length = 0;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at++];
    if (lead < 0x80) into[length++] = lead;
    else if (lead < 0xe0) into[length++] = ((lead & 0x1f) << 6) | (bytes[at++] & 0x3f);
    else if (lead < 0xf0)
      into[length++] = ((lead & 0xf) << 12) | ((bytes[at++] & 0x3f) << 6) | (bytes[at++] & 0x3f);
    else {
      const point =
        ((lead & 7) << 18) |
        ((bytes[at++] & 0x3f) << 12) |
        ((bytes[at++] & 0x3f) << 6) |
        (bytes[at++] & 0x3f);
      into[length++] = 0xd7c0 + (point >> 10);
      into[length++] = 0xdc00 | (point & 0x3ff);
    }
  }
  return length;
}
