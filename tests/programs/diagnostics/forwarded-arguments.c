// Only a function that is always inlined knows the arguments of its calls.
int log_all(int, ...);
int plain(int n, ...) {
    return log_all(n, __builtin_va_arg_pack()); //@ error: E0517 '__builtin_va_arg_pack'
}
