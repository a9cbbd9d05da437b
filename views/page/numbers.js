// Bits as the numbers that they stand for. They are BigInts, so that all 64 are kept.

const SMALLEST_NORMAL_SINGLE = 2 ** -126;
const SMALLEST_NORMAL_DOUBLE = 2 ** -1022;

/** @param {number[]} words the lowest first */
export const bitsOf = (words) => words.reduceRight((bits, word) => (bits << 32n) | BigInt(word >>> 0), 0n);

/** @type {(bits: bigint, bytes: number) => string} */
export const hexText = (bits, bytes) => `0x${bits.toString(16).padStart(2 * bytes, "0")}`;

/** @type {(bits: bigint, bytes: number) => string} */
export const integerText = (bits, bytes) => String(BigInt.asIntN(8 * bytes, bits));

/**
 * A double, or if it has four bytes a single, in the fewest digits that tell it from its neighbours.
 * @type {(bits: bigint, bytes: number) => string}
 */
export function floatText(bits, bytes) {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits, true);
  const isSingle = bytes < 8;
  let value = isSingle ? view.getFloat32(0, true) : view.getFloat64(0, true);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  // So small a number is nearly always an integer on its way to or from a conversion.
  if (Math.abs(value) < (isSingle ? SMALLEST_NORMAL_SINGLE : SMALLEST_NORMAL_DOUBLE)) return hexText(bits, 0);
  if (isSingle) {
    const exact = value;
    const roundings = Array.from({ length: 9 }, (_, digits) => Number(exact.toPrecision(digits + 1)));
    value = roundings.find((rounding) => Math.fround(rounding) === exact) ?? exact;
  }
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}
