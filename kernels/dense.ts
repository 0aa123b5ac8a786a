// Kernels on dense matrices of doubles. Strides count bytes.
export { multiplyAdd, packingBytes } from './dense/multiply';
export { addScaled, dot, reflectTwice, rotate } from './dense/rows';
