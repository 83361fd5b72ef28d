/* __builtin_trap stops the program with an illegal instruction. */
//@ status: SIGILL
int main(void)
{
    __builtin_trap();
}
