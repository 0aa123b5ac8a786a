// A capacity or a weight means the decimal that it prints as: 0.1 is one tenth, and not the nearest double.
// Here a unit is 10 to the power of minus `decimals`.

const QUICK_PLACES = 15;

function digitsAndExponent(value: number): [digits: string, exponent: number] {
  const [mantissa, exponent] = value.toExponential().split('e');
  const digits = mantissa.replace('.', '');
  return [digits, Number(exponent) - digits.length + 1];
}

/** The number of decimal places that `value` needs, or `atLeast` if that is more. */
export function decimalPlaces(value: number, atLeast: number): number {
  if (atLeast <= QUICK_PLACES) {
    const scale = 10 ** atLeast;
    if (value * scale < 2 ** 50 && Math.round(value * scale) / scale === value) return atLeast;
  }
  return Math.max(atLeast, -digitsAndExponent(value)[1]);
}

/** `value` times 10 to the power of `decimals`, which must be a whole number. */
export function toUnits(value: number, decimals: number): bigint {
  if (value === 0) return 0n;
  const [digits, exponent] = digitsAndExponent(value);
  return BigInt(digits) * 10n ** BigInt(exponent + decimals);
}

/** The exact decimal text of a number of units. */
export function decimalText(units: bigint, decimals: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(decimals + 1, '0');
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** The double nearest to a number of units. */
export function nearestDouble(units: number | bigint, decimals: number): number {
  return typeof units === 'number' ? units / 10 ** decimals : Number(`${units}e-${decimals}`);
}
