// pass: jump-threading
void first(void), second(void), third(void), fourth(void);

// IR-NOT flagged: iconst.i32 77
void flagged(int n) {
    int flag = 0;
    if (n) {
        first();
        flag = 77;
    } else {
        second();
    }
    if (flag) third();
    else fourth();
}
