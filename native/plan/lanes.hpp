// Vectors of eight numbers, and the sum of the least entries in each column of a matrix.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace mlclique::plan {

constexpr int laneCount = 8;
using Ints = std::int32_t __attribute__((vector_size(4 * laneCount)));
using Floats = float __attribute__((vector_size(4 * laneCount)));

template <class Vector>
Vector lesser(Vector one, Vector other) {
    return one < other ? one : other;
}

template <class Vector>
Vector greater(Vector one, Vector other) {
    return one > other ? one : other;
}

inline std::int32_t greatestLane(Ints lanes) {
    std::int32_t most = lanes[0];
    for (int lane = 1; lane < laneCount; ++lane)
        most = std::max(most, lanes[lane]);
    return most;
}

inline int blocksFor(int count) {
    return (count + laneCount - 1) / laneCount;
}

// A symmetric matrix of prices. A row is a run of vectors, in which each lane is a vertex.
class PriceMatrix {
public:
    void reset(int count, std::int32_t price) {
        blocks = blocksFor(count);
        cells.assign(std::size_t(count) * blocks, Ints{} + price);
    }

    Ints const *row(int vertex) const { return &cells[std::size_t(vertex) * blocks]; }
    std::int32_t const *operator[](int vertex) const {
        return reinterpret_cast<std::int32_t const *>(row(vertex));
    }
    std::int32_t *operator[](int vertex) {
        return reinterpret_cast<std::int32_t *>(&cells[std::size_t(vertex) * blocks]);
    }

    // Becomes the part of another matrix that these vertices have, numbered in their order.
    void copyFrom(PriceMatrix const &whole, std::span<int const> kept) {
        int const count = kept.size();
        blocks = blocksFor(count);
        cells.resize(std::size_t(count) * blocks);
        for (int one = 0; one < count; ++one) {
            std::int32_t const *from = whole[kept[one]];
            std::int32_t *to = (*this)[one];
            cells[std::size_t(one + 1) * blocks - 1] = Ints{};
            for (int other = 0; other < count; ++other)
                to[other] = from[kept[other]];
        }
    }

    int blocks = 0;

private:
    std::vector<Ints> cells;
};

// In each lane, the least `count` entries of some rows.
struct Least {
    Ints sum, last;
};

class Selector {
public:
    // There must be at least `count` rows. Of each, only this block is read.
    Least least(std::span<Ints const *const> rows, int block, int count) {
        int const left = rows.size() - count;
        if (count == 0)
            return {Ints{}, Ints{}};
        if (count <= left + 1) {
            keep<false>(rows, block, count);
            return {sumOf(count), kept[count - 1]};
        }
        // It is quicker to find those that are left out.
        Ints total{};
        for (Ints const *row : rows)
            total += row[block];
        keep<true>(rows, block, left + 1);
        return {total + sumOf(left), -kept[left]};
    }

    // In each lane, the least `count` entries in rising order.
    std::span<Ints const> sorted(std::span<Ints const *const> rows, int block, int count) {
        keep<false>(rows, block, count);
        return std::span(kept).first(count);
    }

private:
    // An insertion sort without branches, into a list of fixed length, four rows at a time.
    template <bool Negated>
    void keep(std::span<Ints const *const> rows, int block, int count) {
        Ints const none = Ints{} + INT32_MAX;
        if (std::ssize(kept) < count)
            kept.resize(count);
        Ints *const list = kept.data();
        std::fill_n(list, count, none);
        int const size = rows.size();
        for (int first = 0; first < size; first += 4) {
            Ints carried[4];
            for (int index = 0; index < 4; ++index) {
                Ints const entry = first + index < size ? rows[first + index][block] : none;
                carried[index] = Negated && first + index < size ? -entry : entry;
            }
            for (int place = 0, end = std::min(count, first + 4); place < end; ++place) {
                Ints low = list[place];
                for (Ints &entry : carried) {
                    Ints const high = greater(low, entry);
                    low = lesser(low, entry);
                    entry = high;
                }
                list[place] = low;
            }
        }
    }

    Ints sumOf(int count) const {
        Ints sum{};
        for (int place = 0; place < count; ++place)
            sum += kept[place];
        return sum;
    }

    std::vector<Ints> kept;
};

} // namespace mlclique::plan
