//@ flags: -std=gnu89
//@ stdout: 1
main() {
    printf("%d\n", getpid() > 0); //@ warning: E0302 'getpid'
    return 0;
}
