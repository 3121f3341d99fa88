#include "base/random.h"
#include "support/harness.h"

#include <math.h>

enum { SIDE = 500, DRAWS = SIDE * SIDE };

START_TEST(hashes_never_change)
{
    /* The first output of SplitMix64 from state 0. */
    ck_assert_uint_eq(fm_hash(0, 0), 0xe220a8397b1dcdafu);
    ck_assert_double_eq(fm_gaussian(0), -3);
    ck_assert_double_eq(fm_gaussian((uint64_t)1 << 63), 0);
}
END_TEST

START_TEST(lattice_neighbours_are_uniform_and_unrelated)
{
    double sum = 0, across = 0, down = 0;
    for (int i = 0; i < DRAWS; i++) {
        int x = i % SIDE - SIDE / 2, y = i / SIDE - SIDE / 2;
        double here = fm_signed(fm_hash_at(7, x, y));
        sum += here;
        across += here * fm_signed(fm_hash_at(7, x + 1, y));
        down += here * fm_signed(fm_hash_at(7, x, y + 1));
    }
    ck_assert_double_eq_tol(sum / DRAWS, 0, 0.004);
    ck_assert_double_eq_tol(across / DRAWS, 0, 0.003);
    ck_assert_double_eq_tol(down / DRAWS, 0, 0.003);
}
END_TEST

START_TEST(gaussian_is_cut_off_at_three_sigma)
{
    double squares = 0, within_one = 0, largest = 0;
    for (int i = 0; i < DRAWS; i++) {
        double value = fm_gaussian(fm_hash(1, i));
        squares += value * value;
        within_one += fabs(value) < 1;
        largest = fmax(largest, fabs(value));
    }
    ck_assert_double_eq_tol(squares / DRAWS, 0.9733, 0.01);
    ck_assert_double_eq_tol(within_one / DRAWS, 0.6845, 0.004);
    ck_assert(largest <= 3 && largest > 2.99);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hashes_never_change);
    tcase_add_test(tests, lattice_neighbours_are_uniform_and_unrelated);
    tcase_add_test(tests, gaussian_is_cut_off_at_three_sigma);
}
