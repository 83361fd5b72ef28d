// A bound that is too tight would stop a correct program under `_FORTIFY_SOURCE`.
struct outer { int head; char text[12]; } outer;
struct packet { int length; char data[1]; } packets[4];

int main(void) {
    return __builtin_object_size((struct outer *)&outer.head, 1) < 16 || __builtin_object_size(packets->data, 1) < 28;
}
