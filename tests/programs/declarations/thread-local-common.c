//@ sources: thread-local-common-other.c
_Thread_local int shared __attribute__((common));
void set(int);

int length(void);
static const unsigned long alignment = _Alignof(double[length()]);

int main(void) {
    set(8);
    return shared != alignment;
}
