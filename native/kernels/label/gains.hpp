// Counts what each label would add to each vertex's degree, for 16 vertices at once.
#pragma once

#include "kernels/label/matrix.hpp"

namespace mlclique {

// How many of its labels a pair needs.
enum class Demand { one, several, all };

// An unpaid pair that needs one label counts for each of its open ones. One that needs all counts
// for the rarest alone. One that lacks m counts for all but the m - 1 commonest, since any m hold
// one of the others. So no set of labels gives a vertex more new neighbours than the sum of their
// gains.
template <Demand Rule>
class GainCounter {
public:
    GainCounter(LabelMatrices const &matrices, LabelLevel &level)
        : matrices(matrices), level(level), blocks(matrices.blocks) {}

    // Counts the degrees and the gains from nothing.
    Work recount() {
        level.degrees.assign(blocks, Shorts{});
        level.gains.resize(matrices.labels.size() * blocks);
        for (int label : level.open)
            std::fill_n(&level.gains[label * blocks], blocks, Shorts{});
        level.isCounted = true;
        return count<true>(level.alive);
    }

    // Brings them up to date once `dropped` are no longer alive. This reads only the columns of
    // tiles in which those lie, unless they are more than the columns that are left.
    Work update(VertexSet const &dropped) {
        int surplus = 0;
        for (int block = 0; block < blocks; ++block)
            surplus += (blockOf(dropped, block) != 0) - (blockOf(level.alive, block) != 0);
        return surplus > 0 ? recount() : count<false>(dropped);
    }

private:
    static constexpr int batch = mostByteCounts;

    // Adds the `neighbours` to the counts, or takes them away.
    template <bool Add>
    Work count(VertexSet const &neighbours) {
        Work work = 20;
        for (int row = 0; row < blocks; ++row) {
            if (blockOf(level.alive, row) == 0)
                continue;
            Shorts const aliveLanes = spreadShorts(blockOf(level.alive, row));
            for (int first = 0; first < blocks; first += batch) {
                Shorts pairs[batch];
                int places[batch], tiles = 0;
                Lanes degree{};
                for (int column = first; column < std::min(blocks, first + batch); ++column) {
                    int const place = places[tiles] = row * blocks + column;
                    Shorts const wanted = aliveLanes & repeatShort(blockOf(neighbours, column));
                    degree += byteCounts(level.paid[place] & wanted);
                    pairs[tiles] = level.unpaid[place] & wanted;
                    tiles += !isZero(pairs[tiles]);
                }
                apply<Add>(level.degrees[row], degree);
                if (tiles > 0 && Rule == Demand::several)
                    countLastLabels<Add>(row, pairs, places, tiles);
                else if (tiles > 0)
                    countLabels<Add>(row, pairs, places, tiles);
                work += 10 + 2 * blocks + (2 + tiles) * level.open.size() * 3 / 4;
            }
        }
        return work;
    }

    template <bool Add>
    void countLabels(int row, Shorts *pairs, int const *places, int tiles) {
        Shorts *const gains = level.gains.data() + row;
        Shorts const *const allTiles = matrices.tiles.data();
        std::size_t const matrixStride = matrices.stride(), stride = blocks;
        for (int label : std::span(level.open)) {
            Shorts const *const matrix = allTiles + label * matrixStride;
            Lanes gain{};
            for (int index = 0; index < tiles; ++index) {
                Shorts const served = pairs[index] & matrix[places[index]];
                gain += byteCounts(served);
                if constexpr (Rule == Demand::all)
                    pairs[index] ^= served;
            }
            apply<Add>(gains[label * stride], gain);
        }
    }

    template <bool Add>
    void countLastLabels(int row, Shorts const *pairs, int const *places, int tiles) {
        int const area = matrices.area(), planes = level.lacking.size() / area;
        lacking.resize(planes * tiles);
        for (int index = 0; index < tiles; ++index)
            for (int plane = 0; plane < planes; ++plane)
                lacking[index * planes + plane] = level.lacking[plane * area + places[index]];
        for (int position = level.open.size(); position-- > 0;) {
            int const label = level.open[position];
            Shorts const *const matrix = matrices.of(label);
            Lanes gain{};
            for (int index = 0; index < tiles; ++index)
                gain += byteCounts(countDown(lacking.data() + index * planes, planes, 1,
                                             pairs[index] & matrix[places[index]]));
            apply<Add>(level.gains[label * blocks + row], gain);
        }
    }

    template <bool Add>
    void apply(Shorts &counter, Lanes counts) const {
        Shorts const change = sumOfBytes(counts, unit);
        counter = Add ? counter + change : counter - change;
    }

    LabelMatrices const &matrices;
    LabelLevel &level;
    int const blocks;
    std::uint8_t const unit = matrices.unit;
    Tiles lacking;
};

} // namespace mlclique
