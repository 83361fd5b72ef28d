static unsigned long accumulate(const struct sample *samples, unsigned long count, double weight, int flags);
int identity[2][2] = { 1, 0,
  0, 1 };
int primes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101};
struct entry table[] = {{"first entry", 1, first_handler}, {"second entry", 2, second_handler}, {"third", 3, 0}};
enum state { STATE_WAITING_FOR_INPUT, STATE_READING_THE_HEADER, STATE_READING_THE_BODY, STATE_FINISHED };
void f(void) {
    if (first_long_condition(argument) && second_long_condition(argument) || third_long_condition(argument)) return;
    unsigned long long rather_long_name = some_function_with_a_long_name(first_argument, second_argument);
    the_structure->the_member.the_function_pointer_in_it(a_rather_long_argument_that_fits_nowhere_near_here, 1);
    total = first_term_of_the_sum * first_factor + second_term_of_the_sum * second_factor + third_term_of_the_sum * third_factor;
    puts("one line, "
    "and another");
    short_call(1,
       2);
}
