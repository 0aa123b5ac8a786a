// Code in another module, for closures to import.
import { Socket } from 'node:net';

const TAU = 2 * Math.PI;

export const unshippable = new Socket();

export function circumference(radius: number): number {
  return TAU * radius;
}

export abstract class Shape {
  static made = 'by hand';
  abstract get area(): number;

  describe(): string {
    return `${this.constructor.name} of ${this.area}`;
  }
}

export class Square extends Shape {
  constructor(readonly side: number) {
    super();
  }

  get area(): number {
    return this.side ** 2;
  }

  doubled(): Square {
    return new Square(2 * this.side);
  }
}
