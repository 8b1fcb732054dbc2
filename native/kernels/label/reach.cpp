#include "kernels/label/reach.hpp"

namespace mlclique {

namespace {
// More steps come closer to the best value, but prune next to nothing more.
constexpr int bisections = 4;
} // namespace

// Rounding a fraction down only lowers the charges, so the bound stays true.
void ReachBound::setFractions(LabelMatrices const &matrices, LabelLevel const &level, Price slack) {
    Price cheapest = slack, costliest = 0;
    for (int label : level.open) {
        cheapest = std::min(cheapest, matrices.prices[label]);
        costliest = std::max(costliest, matrices.prices[label]);
    }
    // Where as many of the costliest labels fit as of the cheapest, only their number matters.
    int const equalCount = labels > 0 && slack / cheapest == slack / costliest
                               ? std::min<Price>(slack / cheapest, labels)
                               : 0;
    fractions.resize(labels);
    double const perPrice = 65535.0 / std::max<Price>(slack, 1);
    for (int index = 0; index < labels; ++index) {
        Price const price = matrices.prices[level.open[index]];
        // A label that leaves too little for any other takes the whole slack.
        fractions[index] = repeatShort(equalCount                 ? 65535 / equalCount
                                       : price + cheapest > slack ? 65535
                                                                  : int(price * perPrice));
    }
}

// By bisection, the highest value at which the labels that are worth their charge fill the slack.
Shorts ReachBound::bestValue(Shorts deficit) const {
    Shorts value{}, step = deficit;
    // Fractions are halved to fit a lane, and each may have lost a little to rounding.
    Shorts const full = repeatShort(std::max(0, maxShort - 1 - std::min(labels, 64)));
    for (int round = 0; round < bisections; ++round, step >>= 1) {
        Shorts const tried = value + step;
        Shorts taken{};
        for (int index = 0; index < labels; ++index) {
            Shorts const fraction = fractions[index];
            taken = addCapped(taken,
                              ~less(gains[index], timesFraction(tried, fraction)) & fraction >> 1);
        }
        value += less(full, taken) & step;
    }
    return value + step;
}

VertexSet const &ReachBound::weigh(LabelMatrices const &matrices, LabelLevel const &level, int size,
                                   Price slack, Work &work) {
    int const blocks = matrices.blocks;
    labels = level.open.size();
    setFractions(matrices, level, slack);
    gains.resize(labels);
    failing.words.assign(level.alive.words.size(), 0);
    reaching.resize(std::max<std::size_t>(labels, reaching.size()));
    std::fill_n(reaching.begin(), labels, failing);
    Shorts const wanted = repeatShort((size - 1) * matrices.unit);
    work += 30 + 5 * labels;
    for (int block = 0; block < blocks; ++block) {
        std::uint16_t const alive = blockOf(level.alive, block);
        Shorts const deficit = subtractCapped(wanted, level.degrees[block]) & spreadShorts(alive);
        if (isZero(deficit)) {
            for (int index = 0; index < labels; ++index)
                setBlock(reaching[index].words, block, alive);
            continue;
        }
        for (int index = 0; index < labels; ++index)
            gains[index] = smaller(level.gains[level.open[index] * blocks + block], deficit);
        Shorts const value = bestValue(deficit);
        Shorts reach = value;
        for (int index = 0; index < labels; ++index)
            reach = addCapped(reach,
                              subtractCapped(gains[index], timesFraction(value, fractions[index])));
        std::uint16_t const tooShort = laneBits(less(reach, deficit));
        setBlock(failing.words, block, tooShort);

        // Buying a label that gains less than its charge lowers the bound by the difference.
        Shorts const margin = subtractCapped(reach, deficit);
        for (int index = 0; index < labels; ++index) {
            Shorts const loss =
                subtractCapped(timesFraction(value, fractions[index]), gains[index]);
            setBlock(reaching[index].words, block,
                     alive & ~tooShort & ~laneBits(less(margin, loss)));
        }
        work += 20 + 8 * labels;
    }
    return failing;
}

} // namespace mlclique
