// What is not carried out is said, and does not stop a build under -Werror.
//@ flags: -Werror
#pragma GCC optimize("O3", "unroll-loops")
#pragma GCC optimize("trapv") //@ warning: W0830 trapv
#pragma STDC FENV_ROUND FE_UPWARD //@ warning: W0830 FENV_ROUND
#pragma STDC FP_CONTRACT OFF

__attribute__((simd)) int twice(int n) { return 2 * n; } //@ warning: W0830 simd

#if __has_attribute(simd) || __has_attribute(interrupt) || !__has_attribute(retain) || !__has_attribute(deprecated)
#error "__has_attribute is wrong"
#endif

int main(void) { return twice(0); }
