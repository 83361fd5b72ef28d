// pass: load-store-elim

// IR-NOT forwarded: load
int forwarded(int *p, int n) {
    *p = n;
    return *p;
}

// IR-NOT overwritten: iconst.i32 17
void overwritten(int *p, int n) {
    *p = 17;
    *p = n;
}

/* A character may be part of anything. */
// IR clobbered: load
int clobbered(int *p, char *q) {
    *p = 1;
    *q = 2;
    return *p;
}

/* Each way in knows the value, although they differ. */
// IR-NOT refilled: load*+4
int refilled(int *state, int is_empty) {
    if (is_empty) {
        state[0] = 0;
        state[1] = 56;
    } else {
        state[1] = state[0];
    }
    return state[1];
}
