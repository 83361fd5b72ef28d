/* A compound literal initialises only a static array of its own type. */
int longer[5] = (int[]){1, 2, 3}; //@ error: E0607
long wider[] = (int[]){1, 2, 3}; //@ error: E0607

int main(void)
{
    int automatic[] = (int[]){1, 2}; //@ error: E0607
    return automatic[0];
}
