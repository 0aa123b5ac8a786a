// Kernels on dense matrices of doubles. Strides count bytes.
export { multiplyAdd, packingBytes } from './multiply.as';
export { addScaled, dot, reflectTwice, rotate } from './rows.as';
