_Thread_local int shared __attribute__((common));
void set(int value) { shared = value; }
