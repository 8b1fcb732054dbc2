// The bounds of the vertex kernel: what the budget rules out at one subproblem.
// docs/search.md says why each of them holds.
#pragma once

#include "kernels/vertex/price_scale.hpp"

namespace mlclique {

// Shares are bytes, in which a label of mean price is worth this much when `need` members are
// missing. A candidate's usual share is then about 12 for each label, which leaves room in a byte
// for many labels. Multiples of 12 also divide evenly among up to four users.
constexpr int shareUnit(int need) {
    return 12 * std::min(need, 10);
}

// By need, and by 256 less the users: one user's share of such a label, rounded down. It stands in
// each of four bytes, since copying four bytes to all lanes is a plain load.
inline auto const shareTable = [] {
    std::vector<std::array<std::uint32_t, 257>> table(257);
    for (int need = 1; need <= 256; ++need)
        for (int users = 1; users <= 256; ++users)
            table[need][256 - users] = shareUnit(need) / std::min(users, need) * 0x01010101u;
    return table;
}();

// A function with the parameter `Unit` is compiled once for prices that are all 1, and once for
// any prices. `scale.isUnit` says which of the two fits the table.
template <int Blocks>
class VertexBounds {
public:
    using Level = VertexLevel<Blocks>;
    using Set = typename Level::Set;
    using Column = Bytes<Blocks>;

    // Each candidate's share of the labels that it needs, where a label of mean price is `unit`.
    struct Shares {
        Column owed;
        int unit;
    };

    // Completes a table and a first level that a source has loaded with `count` vertices.
    void begin(Level &root, int count, Price slack) {
        table.expandLayers(count);
        int labels = 0;
        for (int plane = 0; plane < table.planes; ++plane)
            labels += std::popcount(root.planes[plane].unbought[0]);
        std::fill(table.prices + labels, table.prices + 8 * table.planes, 0);
        scale.fit(table.prices, table.planes, labels, slack);
        scale.isUnit ? countPrices<true>(root) : countPrices<false>(root);
    }

    // The exact price of a candidate's needs.
    template <bool Unit>
    Price priceOf(Level const &level, int vertex) const {
        if (Unit)
            return level.price[vertex];
        Price price = 0;
        for (int plane = 0; plane < table.planes; ++plane)
            price += priceOfLabels(plane, level.planes[plane].needs[vertex]);
        return price;
    }

    // Fills `child` for the clique with `vertex` added. Its prices make the price bound.
    template <bool Unit>
    void join(Level const &parent, int vertex, Level &child) const {
        Column price{};
        Column const *const pairs = table.labelsAt(vertex);
        for (int plane = 0, planes = table.planes; plane < planes; ++plane) {
            auto const &[wasUnbought, needs] = parent.planes[plane];
            Lanes const unbought = wasUnbought & ~repeat(needs[vertex]);
            child.planes[plane].unbought = unbought;
            for (int block = 0; block < Blocks; ++block) {
                Lanes const now = (needs.blocks[block] | pairs[plane].blocks[block]) & unbought;
                child.planes[plane].needs.blocks[block] = now;
                price.blocks[block] = scale.addPrices<Unit>(price.blocks[block], now, plane);
            }
        }
        child.price = price;
    }

    // Copies what a subproblem's candidates need.
    void copy(Level const &from, Level &to) const {
        to.price = from.price;
        std::copy_n(from.planes, table.planes, to.planes);
    }

    // Splits each label's price among the candidates that need it, for a clique that takes up to
    // `need` of them. Doubling a lane brings each label's bit to the top in turn. The bits are
    // complemented, since one instruction then picks the lanes that owe a share.
    template <bool Unit>
    Shares splitPrices(Level const &level, Set const &open, int need) {
        std::uint32_t const *shares = &shareTable[need][256 - VertexTable<Blocks>::capacity];
        Column share{}, isOpen;
        for (int block = 0; block < Blocks; ++block)
            isOpen.blocks[block] = Column::mask(open, block);
        for (int plane = 0, planes = table.planes; plane < planes; ++plane) {
            Column spared = level.planes[plane].needs;
            for (int block = 0; block < Blocks; ++block)
                spared.blocks[block] = ~(spared.blocks[block] & isOpen.blocks[block]);
#pragma GCC unroll 8
            for (int bit = 7; bit >= 0; --bit) {
                int const label = 8 * plane + bit;
                std::size_t others = 0;
                for (Lanes lanes : spared.blocks)
                    others += std::popcount(topBits(lanes));
                nonUsers[label] = Blocks < 8 ? others : std::min<std::size_t>(others, 255);
                Lanes const each =
                    Unit
                        ? repeatQuad(shares[others])
                        : repeat(std::min((shares[others] & 255) * scale.ofMean[label] >> 8, 255u));
                for (int block = 0; block < Blocks; ++block) {
                    Lanes &lanes = spared.blocks[block];
                    share.blocks[block] = addCapped(share.blocks[block], unlessTopBit(lanes, each));
                    lanes += lanes;
                }
            }
        }
        return {share, shareUnit(need)};
    }

    // The share bound. A label that `users` candidates need is paid at most once by `need` new
    // members who each owe a min(users, need)-th of it. So the `need` least shares must fit in the
    // slack. Removes the candidates that owe too much, and returns the pressure: the percentage of
    // the slack that is sure to be spent, which is over 100 if no clique is left.
    template <bool Unit>
    int weighShares(Shares const &shares, Set &open, int need, Price slack) const {
        assert(need > 0 && slack >= 0 && slack <= scale.total);
        int const limit = slack * shares.unit / (Unit ? 1 : scale.mean);
        // Sorting is slow. But for any t, the least shares sum to at least
        // need * t - sum(max(0, t - share)), and the best t is a little over their mean: the
        // less so, the more are needed. Two values are tried at once, each summed in its own half
        // of a word.
        int const low = std::min(2 * limit / (2 * need - 1) + 1, 255);
        int const high = std::min(low * 23 / 16, 255);
        Octets sums{};
        for (int block = 0; block < Blocks; ++block) {
            Lanes const share = shares.owed.blocks[block] | ~Column::mask(open, block);
            sums += sumsOfEight(subtractCapped(repeat(low), share)) +
                    (sumsOfEight(subtractCapped(repeat(high), share)) << 32);
        }
        std::uint64_t const shortfalls = sums[0] + sums[1] + sums[2] + sums[3];
        int const byLow = need * low - static_cast<int>(shortfalls & 0xffffffff);
        int const byHigh = need * high - static_cast<int>(shortfalls >> 32);
        int const least = std::max({byLow, byHigh, 0});
        if (least > limit)
            return 101;
        // A member with a share over t raises that bound by the difference.
        open &= shares.owed.atMost(limit + std::min(low - byLow, high - byHigh));
        return 100 * least / (limit + 1);
    }

    // Buys the unavoidable labels: those that more candidates need than the `spare` that can be
    // left out, by the counts of the last `splitPrices`. Returns their price.
    template <bool Unit>
    Price buyUnavoidable(Level &level, int spare) const {
        Price paid = 0;
        Lanes const most = repeat(std::min(VertexTable<Blocks>::capacity - spare - 1, 254));
        for (int first = 0; first < table.planes; first += 4) {
            std::uint32_t labels = topBits(atMost(nonUsers.blocks[first / 4], most));
            for (int plane = first; labels && plane < table.planes; ++plane, labels >>= 8) {
                Lanes const these = repeat(labels);
                paid += Unit ? std::popcount(labels & 255) : priceOfLabels(plane, labels & 255);
                level.planes[plane].unbought &= ~these;
                for (int block = 0; block < Blocks; ++block) {
                    Lanes &needs = level.planes[plane].needs.blocks[block];
                    if (Unit)
                        level.price.blocks[block] -= bitCounts(needs & these);
                    needs &= ~these;
                }
            }
        }
        if (!Unit && paid > 0) // Rounded sums can't be taken apart again.
            countPrices<Unit>(level);
        return paid;
    }

    // The pair bound. Two candidates stay linked only if the needs of both and the labels of their
    // own pair fit in the slack, which is given in steps. Writes the level's rows and degrees.
    template <bool Unit>
    void linkAffordablePairs(Level &level, Set const *inherited, Set const &open, int slack) const {
        Lanes const limit = repeat(slack);
        int const planes = table.planes;
        open.each([&](int vertex) {
            Column fits{};
            Column const *const pairs = table.pairLabels + vertex * planes;
            for (int plane = 0; plane < planes; ++plane) {
                auto const &[unbought, needs] = level.planes[plane];
                Lanes const own = repeat(needs[vertex]);
                for (int block = 0; block < Blocks; ++block)
                    fits.blocks[block] = scale.addPrices<Unit>(
                        fits.blocks[block],
                        own | needs.blocks[block] | (pairs[plane].blocks[block] & unbought), plane);
            }
            for (int block = 0; block < Blocks; ++block)
                fits.blocks[block] = atMost(fits.blocks[block], limit);
            Set const row = level.rows[vertex] = fits.topBitSet() & inherited[vertex];
            level.degree[vertex] = row.countIn(open);
        });
    }

    // Drops the candidates with fewer than need - 1 links, again and again. The level's degrees
    // must be those within `counted`. False if too few candidates remain.
    static bool peel(Level &level, Set &open, Set counted, int need) {
        do {
            (counted - open).each([&](int vertex) {
                for (int block = 0; block < Blocks; ++block)
                    level.degree.blocks[block] += Column::mask(level.rows[vertex], block);
            });
            counted = open;
            if (need > 1)
                open -= level.degree.atMost(need - 2);
        } while (open.count() >= need && (counted - open).any());
        return open.count() >= need;
    }

    VertexTable<Blocks> table;
    PriceScale scale;

private:
    Price priceOfLabels(int plane, unsigned labels) const {
        Price price = 0;
        for (; labels; labels &= labels - 1)
            price += table.prices[8 * plane + std::countr_zero(labels)];
        return price;
    }

    template <bool Unit>
    void countPrices(Level &level) const {
        Column price{};
        for (int plane = 0; plane < table.planes; ++plane)
            for (int block = 0; block < Blocks; ++block)
                price.blocks[block] = scale.addPrices<Unit>(
                    price.blocks[block], level.planes[plane].needs.blocks[block], plane);
        level.price = price;
    }

    Bytes<8> nonUsers{}; // By label: the lanes that hold no candidate that needs it, up to 255.
};

} // namespace mlclique
