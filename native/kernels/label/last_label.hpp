// The leaves of a subproblem whose slack pays for just one more label.
#pragma once

#include "kernels/label/matrix.hpp"

namespace mlclique {

// Most such leaves have no clique of the wanted size, and peeling shows that. It reads only the
// tiles of the labels in hand among the vertices that can reach, 16 vertices at once.
class LastLabel {
public:
    // Takes a subproblem, which must outlive the calls to `peel`. Returns the work.
    Work begin(LabelMatrices const &subproblemMatrices, LabelLevel const &subproblem,
               bool anyLabel) {
        matrices = &subproblemMatrices;
        level = &subproblem;
        int const area = matrices->area();
        paid.resize(area);
        masks.resize(matrices->blocks);
        lastOption = level->unpaid;
        for (int place = 0; place < area && !level->lacking.empty(); ++place)
            lastOption[place] &= ~level->lacking[place];
        if (anyLabel)
            return area;
        seen.assign(area, Shorts{});
        for (int label : level->open) {
            Shorts const *const matrix = matrices->of(label);
            for (int place = 0; place < area; ++place) {
                lastOption[place] &= ~(seen[place] & matrix[place]);
                seen[place] |= matrix[place];
            }
        }
        return area * (1 + level->open.size());
    }

    // About that many of the commonest open labels. A larger group ends with a whole bundle.
    std::span<int const> nextGroup(std::size_t width) const {
        auto const &open = level->open;
        std::size_t first = open.size() - std::min(width, open.size());
        if (width >= bundleSize)
            while (first > 0 && open[first - 1] / bundleSize == open[first] / bundleSize)
                --first;
        return std::span(open).subspan(first);
    }

    // Makes the leaf that buys all these labels, which contains the leaf of each, and drops the
    // vertices that have too few neighbours in it: first by their degrees and the most that one
    // label `gains`. False if fewer than `size` stay.
    bool peel(std::span<int const> labels, Tiles const &gains, int size, Work &work) {
        if (size > std::ssize(matrices->vertices))
            return false;
        int const blocks = matrices->blocks;
        alive = level->alive;
        Shorts const wanted = repeatShort((size - 1) * matrices->unit);
        for (int block = 0; block < blocks; ++block) {
            Shorts const deficit = wanted - level->degrees[block];
            Shorts tooShort = ~Shorts{};
            for (int label : labels)
                tooShort &= less(gains[label * blocks + block], deficit);
            setBlock(alive.words, block, blockOf(level->alive, block) & ~laneBits(tooShort));
        }
        work += 30 + (1 + labels.size()) * blocks;
        int count = alive.count();
        bought.clear();
        for (int label : labels)
            if (labels.size() < bundleSize)
                bought.push_back(matrices->of(label));
            else if (bought.empty() || bought.back() != matrices->bundleOf(label))
                bought.push_back(matrices->bundleOf(label));
        // A round that drops under an eighth leaves the rest to the clique kernel.
        for (int round = 0, before = 2 * count; count >= size && 8 * count < 7 * before; ++round) {
            before = count;
            count -= round == 0 ? dropWeak<true>(size, count - size, work)
                                : dropWeak<false>(size, count - size, work);
        }
        return count >= size;
    }

    Tiles paid; // The pairs of the last leaf, among the vertices that are `alive`.
    VertexSet alive;

private:
    // One round, from the last block, whose vertices are the weakest. The first also fills `paid`.
    // Returns how many it has dropped, and stops once they are more than `spare`.
    template <bool IsFirst>
    int dropWeak(int size, int spare, Work &work) {
        int const blocks = matrices->blocks;
        int end = 0, dropped = 0;
        for (int block = 0; block < blocks; ++block) {
            masks[block] = repeatShort(blockOf(alive, block));
            end = blockOf(alive, block) != 0 ? block + 1 : end;
        }
        work += 20 + 2 * blocks;
        for (int row = end; row-- > 0 && dropped <= spare;) {
            std::uint16_t const before = blockOf(alive, row);
            if (before == 0)
                continue;
            int const first = row * blocks;
            Shorts const *const old = &level->paid[first], *const options = &lastOption[first];
            Shorts const *const wanted = masks.data();
            Shorts *const pairs = &paid[first];
            Shorts const *const added = IsFirst ? boughtRow(row, end) : nullptr;
            Shorts degrees{};
            for (int column = 0; column < end;) {
                Lanes counts{};
                for (int const last = std::min(end, column + mostByteCounts); column < last;
                     ++column) {
                    Shorts tile = pairs[column];
                    if constexpr (IsFirst)
                        tile = pairs[column] = old[column] | (options[column] & added[column]);
                    counts += byteCounts(tile & wanted[column]);
                }
                degrees += sumOfBytes(counts, 1);
            }
            work += 10 + (IsFirst ? 3 + 2 * bought.size() : 1) * end;
            std::uint16_t const kept = before & ~laneBits(less(degrees, repeatShort(size - 1)));
            dropped += std::popcount<std::uint16_t>(before ^ kept);
            setBlock(alive.words, row, kept);
            masks[row] = repeatShort(kept);
            if (kept == 0 && row + 1 == end)
                --end;
        }
        return dropped;
    }

    // The union of the bought matrices in one row of tiles, up to the column `end`.
    Shorts const *boughtRow(int row, int end) {
        int const blocks = matrices->blocks, first = row * blocks;
        Shorts const *all = nullptr;
        for (Shorts const *matrix : bought) {
            // The rows go backward through memory, where the processor would not look ahead.
            for (int column = 0; row >= 2 && column < end; column += 2)
                __builtin_prefetch(matrix + first - 2 * blocks + column);
            if (all)
                std::transform(all, all + end, matrix + first, &paid[first], std::bit_or());
            all = all ? &paid[first] : matrix + first;
        }
        return all;
    }

    LabelMatrices const *matrices = nullptr;
    LabelLevel const *level = nullptr;
    std::vector<Shorts const *> bought; // The matrices of the last leaf's labels or bundles.
    Tiles lastOption;                   // The unpaid pairs that one label can complete.
    Tiles seen;
    Tiles masks; // By block: its living vertices, in every lane.
};

} // namespace mlclique
