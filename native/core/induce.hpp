// Copies a part of an adjacency matrix, with its vertices in a new order.
#pragma once

#include "core/bits.hpp"

namespace mlclique {

// Swaps the upper right and the lower left quarter of every block of 2 * `Half` by 2 * `Half` bits
// in a square. Doing so for each smaller block size too transposes the square.
template <int Half = 32>
inline void transpose(Word (&square)[64]) {
    constexpr Word lowHalves = ~Word{0} / ((Word{1} << Half) + 1); // Such as 0x0f0f... for 4.
    for (int first = 0; first < 64; first += 2 * Half)
        for (int row = first; row < first + Half; ++row) {
            Word const differing = (square[row] >> Half ^ square[row + Half]) & lowHalves;
            square[row] ^= differing << Half;
            square[row + Half] ^= differing;
        }
    if constexpr (Half > 1)
        transpose<Half / 2>(square);
}

// Writes the rows of the graph that `order[0]` to `order[count - 1]` induce, numbered by their
// places in it. Rows are easy to pick, and bits within a row are not. But the matrix is symmetric,
// so a column of the picked rows is a row with its bits in the new order.
template <class WideSet, class Set>
void induce(WideSet const *rows, int const *order, int count, Set *induced) {
    struct alignas(32) Square {
        Word rows[64];
    };
    if (count == 0)
        return;
    constexpr int mostWords = std::is_same_v<WideSet, VertexSet> ? anySize : sizeof(WideSet) / 8;
    int const wideWords = rows[order[0]].words.size();
    Scratch<Square, mostWords> columns(wideWords);
    std::fill_n(induced, count, emptySet<Set>(count));
    for (int first = 0; first < count; first += 64) {
        int const picked = std::min(64, count - first);
        for (int word = 0; word < wideWords; ++word) {
            for (int row = 0; row < picked; ++row)
                columns[word].rows[row] = rows[order[first + row]].words[word];
            std::fill(columns[word].rows + picked, columns[word].rows + 64, 0);
            transpose(columns[word].rows);
        }
        for (int vertex = 0; vertex < count; ++vertex) {
            unsigned const old = order[vertex];
            induced[vertex].words[first / 64] = columns[old / 64].rows[old % 64];
        }
    }
}

} // namespace mlclique
