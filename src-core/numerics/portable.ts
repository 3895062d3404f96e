// Elementary functions written in plain arithmetic. Those of `Math` differ in the last bit between JavaScript engines,
// and a seed must give the same bytes in the app and on the command line.
export { default as atan2 } from '@stdlib/math-base-special-atan2'
export { default as cos } from '@stdlib/math-base-special-cos'
export { default as erfc } from '@stdlib/math-base-special-erfc'
export { default as erfcInverse } from '@stdlib/math-base-special-erfcinv'
export { default as exp } from '@stdlib/math-base-special-exp'
export { default as expm1 } from '@stdlib/math-base-special-expm1'
export { default as logGamma } from '@stdlib/math-base-special-gammaln'
export { default as log } from '@stdlib/math-base-special-ln'
export { default as log1p } from '@stdlib/math-base-special-log1p'
export { default as pow } from '@stdlib/math-base-special-pow'
export { default as sin } from '@stdlib/math-base-special-sin'
