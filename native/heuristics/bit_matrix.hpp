// Sets of one width, stored end to end, for the local searches on dense graphs.
#pragma once

#include "core/induce.hpp"

#include <span>

namespace mlclique {

// A view of a set that lies elsewhere. A copy views the same set, so only `&=` and its like make
// sense on it, and not `&`.
using Row = Bits<std::span<Word>>;

inline Row rowOf(VertexSet &set) {
    return {set.words};
}

class BitMatrix {
public:
    // A row is a whole number of vectors of four words.
    static constexpr int rowBits = 256;

    BitMatrix() = default;
    BitMatrix(int rows, int columns)
        : width((columns + rowBits - 1) / rowBits * rowBits / 64), height(rows),
          cells(rows * width) {}

    Row operator[](int row) { return {{cells.data() + row * width, width}}; }
    Row all() { return {cells}; }
    VertexSet emptyRow() const { return {std::vector<Word>(width)}; }

    // Makes a square matrix symmetric, by adding its transpose.
    void mirror() {
        for (std::size_t top = 0; top < height; top += 64) {
            for (std::size_t left = 0; left < height; left += 64) {
                alignas(32) Word square[64]{};
                for (std::size_t row = top; row < std::min(height, top + 64); ++row)
                    square[row - top] = cells[row * width + left / 64];
                transpose(square);
                for (std::size_t row = left; row < std::min(height, left + 64); ++row)
                    cells[row * width + top / 64] |= square[row - left];
            }
        }
    }

private:
    std::size_t width = 0, height = 0;
    std::vector<Word> cells;
};

} // namespace mlclique
