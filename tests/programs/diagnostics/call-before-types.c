// A later definition cannot lend its signature when that needs types which come later too.
int main(void) {
    return width(0); //@ error: E0302 'width'
}

typedef struct { int width; } box;
int width(box *b) { return b ? b->width : 0; }
