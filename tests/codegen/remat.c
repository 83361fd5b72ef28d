// pass: remat
void use(long);

// IR twice: iconst.i64 0x0001_2345_6789
// IR twice: call
// IR twice: iconst.i64 0x0001_2345_6789
void twice(void) {
    use(0x123456789);
    use(0x123456789);
}
