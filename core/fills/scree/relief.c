#include "fills/scree/relief.h"

enum { SIDE = FM_RELIEF_BLOCK + 1, NODES = SIDE * SIDE };

void fm_relief_free(fm_relief *relief)
{
    for (size_t i = 0; i < FM_COUNT_OF(relief->blocks); i++)
        free(relief->blocks[i]);
}

void fm_relief_forget(fm_relief *relief)
{
    relief->era++;
}

static fm_status load(fm_relief *relief, fm_tile at, fm_relief_block **slot)
{
    if (!*slot && !(*slot = calloc(1, sizeof **slot)))
        return FM_FAIL_MEMORY(&relief->cause);
    fm_point nodes[NODES];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            nodes[row * SIDE + column] = fm_xy((double)(at.column * FM_RELIEF_BLOCK + column) * relief->step,
                                               (double)(at.row * FM_RELIEF_BLOCK + row) * relief->step);
    (*slot)->era = 0;
    FM_TRY(fm_sample_raster(relief->context, relief->region, relief->dem, nodes, NODES, (*slot)->heights,
                            &relief->cause));
    (*slot)->at = at;
    (*slot)->era = relief->era;
    return FM_OK;
}

double fm_relief_height(fm_relief *relief, fm_point at)
{
    double x = at.x / relief->step, y = at.y / relief->step;
    int64_t column = fm_floor(x), row = fm_floor(y);
    fm_tile block = {fm_floor_divide(column, FM_RELIEF_BLOCK), fm_floor_divide(row, FM_RELIEF_BLOCK)};
    fm_relief_block **slot = &relief->blocks[(uint64_t)block.row % FM_RELIEF_SLOTS * FM_RELIEF_SLOTS +
                                             (uint64_t)block.column % FM_RELIEF_SLOTS];
    if (relief->status == FM_OK && (!*slot || (*slot)->era != relief->era ||
                                    (*slot)->at.column != block.column || (*slot)->at.row != block.row))
        relief->status = load(relief, block, slot);
    if (relief->status != FM_OK)
        return NAN;
    const double *node = (*slot)->heights + (row - block.row * FM_RELIEF_BLOCK) * SIDE + column -
                         block.column * FM_RELIEF_BLOCK;
    double across = x - (double)column, up = y - (double)row;
    double south = node[0] + across * (node[1] - node[0]),
           north = node[SIDE] + across * (node[SIDE + 1] - node[SIDE]);
    return relief->z_factor * (south + up * (north - south));
}

fm_point fm_relief_gradient(fm_relief *relief, fm_point at, double reach)
{
    double east = fm_relief_height(relief, fm_xy(at.x + reach, at.y)),
           west = fm_relief_height(relief, fm_xy(at.x - reach, at.y));
    double north = fm_relief_height(relief, fm_xy(at.x, at.y + reach)),
           south = fm_relief_height(relief, fm_xy(at.x, at.y - reach));
    return fm_xy((east - west) / (2 * reach), (north - south) / (2 * reach));
}

fm_status fm_relief_check(fm_relief *relief, fm_error *error)
{
    fm_status status = relief->status;
    relief->status = FM_OK;
    return status == FM_OK ? FM_OK : FM_FAIL(error, status, "%s", relief->cause.message);
}
