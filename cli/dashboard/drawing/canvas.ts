import { type Line, type Tone, toned } from './text.js';

/** The bit of each dot of a Braille character, by row and then column. */
const DOTS = [1, 8, 2, 16, 4, 32, 64, 128];
const BRAILLE = 0x2800;

/** A grid of characters that each hold 2 × 4 dots and one tone. Dot (0, 0) is at the top left. */
export class Canvas {
  readonly #dots: Uint8Array;
  readonly #tones: (Tone | undefined)[];
  readonly #glyphs: (string | undefined)[];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.#dots = new Uint8Array(width * height);
    this.#tones = new Array(width * height).fill(undefined);
    this.#glyphs = new Array(width * height).fill(undefined);
  }

  /** A vertical run of dots; what lies outside is left out. A `glyph` takes the place of whole characters. */
  stroke(x: number, from: number, to: number, tone: Tone, glyph?: string): void {
    if (!(x >= 0 && x < 2 * this.width)) return;
    const last = Math.min(4 * this.height - 1, Math.round(Math.max(from, to)));
    for (let y = Math.max(0, Math.round(Math.min(from, to))); y <= last; y++) {
      const cell = (y >> 2) * this.width + (x >> 1);
      this.#dots[cell] |= DOTS[2 * (y & 3) + (x & 1)];
      this.#tones[cell] = tone;
      this.#glyphs[cell] = glyph;
    }
  }

  /** Goes on from one point to another further right. `x` is in whole dots. */
  join(x0: number, y0: number, x1: number, y1: number, tone: Tone, glyph?: string): void {
    let last = Math.round(y0);
    for (let x = x0 + 1; x <= x1; x++) {
      const y = Math.round(y0 + ((y1 - y0) * (x - x0)) / (x1 - x0));
      this.stroke(x, last + Math.sign(y - last), y, tone, glyph);
      last = y;
    }
  }

  /** A dotted line down one column of characters, behind everything else. */
  rule(column: number): void {
    if (!(column >= 0 && column < this.width)) return;
    for (let cell = column; cell < this.#dots.length; cell += this.width) {
      if (this.#dots[cell] === 0) [this.#glyphs[cell], this.#tones[cell]] = ['┊', 'dim'];
    }
  }

  row(row: number): Line {
    const line: Line = [];
    let [text, tone]: [string, Tone | undefined] = ['', undefined];
    for (let cell = row * this.width; cell < (row + 1) * this.width; cell++) {
      if (this.#tones[cell] !== tone) {
        if (text) line.push(toned(tone, text));
        [text, tone] = ['', this.#tones[cell]];
      }
      text += this.#glyphs[cell] ?? (this.#dots[cell] ? String.fromCharCode(BRAILLE + this.#dots[cell]) : ' ');
    }
    return [...line, toned(tone, text)];
  }
}
