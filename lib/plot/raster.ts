// A map goes into the SVG as one PNG with a palette, whose size depends on the picture and not on the data.
import { deflateSync } from 'node:zlib';

/** Nine even samples of van der Walt and Smith's colour map "inferno" (CC0), whose lightness rises steadily. */
const STOPS = [0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754, 0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4];

/** Shades run from 0 to this. */
export const BRIGHTEST = 254;
/** The shade of pixels without data, which are white. */
export const BLANK = 255;

/** A data URL of the shades, which are given row after row from the top. */
export function pngUrl(shades: Uint8Array, width: number): string {
  const height = shades.length / width;
  const rows = Buffer.alloc(height * (width + 1));
  for (let row = 0; row < height; row++)
    rows.set(shades.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  const png = Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([uint32(width), uint32(height), Buffer.from([8, 3, 0, 0, 0])])),
    chunk('PLTE', palette()),
    chunk('IDAT', deflateSync(rows, { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
  return `data:image/png;base64,${png.toString('base64')}`;
}

function palette(): Buffer {
  const colors = Buffer.alloc(3 * 256, 255);
  for (let shade = 0; shade <= BRIGHTEST; shade++) {
    const position = (shade / BRIGHTEST) * (STOPS.length - 1);
    const stop = Math.min(Math.floor(position), STOPS.length - 2);
    [16, 8, 0].forEach((shift, channel) => {
      const [from, to] = [(STOPS[stop] >> shift) & 255, (STOPS[stop + 1] >> shift) & 255];
      colors[3 * shade + channel] = Math.round(from + (position - stop) * (to - from));
    });
  }
  return colors;
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

// zlib has one only from Node 20.15 on.
function crc32(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
