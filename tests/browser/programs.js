// The programs that several tests share.

import { example } from './support.js';

export const average = example('average.pls');
export const collatz = example('collatz.pl0');
export const interest = example('interest.pl22');
export const primes = example('primes.pls');

export const order = {
  name: 'order.pl0',
  text: 'var a, b, c; begin ? a; ? b; c := 2 * 3; ! (a - b) / 7 end.',
};
