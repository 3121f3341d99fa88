/* The linker sends the core's allocations through here, so that a test can fail the Nth. */
#include "support/harness.h"

/* How many more allocations succeed; negative for all. */
static _Thread_local long remaining = -1;

static bool fails(void)
{
    return remaining >= 0 && remaining-- == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return fails() ? NULL : __real_realloc(block, size);
}
// NOLINTEND(bugprone-reserved-identifier)

void fail_each_allocation(fm_status (*work)(void *argument), void *argument)
{
    for (long allowed = 0;; allowed++) {
        remaining = allowed;
        fm_status status = work(argument);
        bool failed_one = remaining < 0;
        remaining = -1;
        expect(status == (failed_one ? FM_NO_MEMORY : FM_OK), "allocation %ld: status %d", allowed, status);
        if (!failed_one) {
            ck_assert_int_gt(allowed, 0);
            return;
        }
    }
}
