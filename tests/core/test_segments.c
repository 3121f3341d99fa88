/* The index of segments gives the answers that going through all of them would. */
#include "base/random.h"
#include "geometry/segments.h"
#include "support/harness.h"

enum { CORNERS = 60, SIDE = 24 };

/* A ring on whole numbers, so that many of the points that are tried lie exactly on its edges. Even seeds
 * give a wide one and odd seeds a tall one, which sends the rays in different directions. */
static fm_segments make_ring(int seed)
{
    fm_segments ring = {0};
    fm_point corners[CORNERS];
    for (int i = 0; i < CORNERS; i++) {
        fm_point spoke = fm_direction(360.0 * i / CORNERS);
        double reach = SIDE * (0.3 + 0.7 * fm_uniform(fm_hash_at(1, seed, i)));
        corners[i] =
            fm_xy(round(reach * spoke.x / (seed % 2 ? 3 : 1)), round(reach * spoke.y / (seed % 2 ? 1 : 3)));
    }
    for (int i = 0; i < CORNERS; i++)
        assert_ok(fm_segments_add(&ring, corners[i], corners[(i + 1) % CORNERS], &error));
    assert_ok(fm_segments_build(&ring, &error));
    return ring;
}

START_TEST(a_point_is_enclosed_and_measured_as_by_all_edges)
{
    fm_segments ring = make_ring(_i);
    int enclosed = 0;
    for (int row = -2 * SIDE; row <= 2 * SIDE; row++) {
        for (int column = -2 * SIDE; column <= 2 * SIDE; column++) {
            fm_point point = {column / 2.0, row / 2.0}, nearest;
            double least = 3;
            int winding = 0;
            for (const fm_segment *edge = ring.list.items; edge < ring.list.items + CORNERS; edge++) {
                winding += fm_winding_step(edge->a, edge->b, point);
                least = fm_min(least, fm_distance(point, fm_segment_nearest(edge->a, edge->b, point)));
            }
            expect(fm_segments_enclose(&ring, point) == (winding != 0), "the side of %g %g", point.x,
                   point.y);
            expect(fabs(fm_segments_distance(&ring, point, 3, &nearest) - least) < 1e-12,
                   "the distance of %g %g", point.x, point.y);
            enclosed += winding != 0;
        }
    }
    ck_assert_int_gt(enclosed, SIDE * SIDE);
    fm_segments_free(&ring);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_point_is_enclosed_and_measured_as_by_all_edges, 0, 12);
}
