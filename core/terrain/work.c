/* Divides work into pieces, and gives each thread its memory. */
#include "terrain/plan.h"

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int pieces(int length, int piece)
{
    return (length - 1) / piece + 1;
}

int64_t fm_terrain_count_pieces(fm_terrain_window window, int width, int height)
{
    return (int64_t)pieces(window.width, width) * pieces(window.height, height);
}

void fm_terrain_cut_piece(int64_t index, int width, int height, fm_terrain_window *window,
                          fm_terrain_canvas *canvas)
{
    int across = pieces(window->width, width);
    int x = (int)(index % across) * width, y = (int)(index / across) * height;
    *window = (fm_terrain_window){window->x + x, window->y + y, smaller(width, window->width - x),
                                  smaller(height, window->height - y)};
    canvas->pixels = (char *)canvas->pixels + y * canvas->row_bytes + x * fm_terrain_pixel_bytes(*canvas);
}

/* Aligned by hand, since only calloc clears memory without touching it. */
void *fm_terrain_workspace(void **block, size_t size)
{
    enum { ALIGNMENT = 64 };
    if (!*block && !(*block = calloc(1, size + ALIGNMENT)))
        return NULL;
    return (char *)*block + -(uintptr_t)*block % ALIGNMENT;
}
