#include "plan/savings.hpp"

namespace mlclique::plan {

namespace {
constexpr int mostLabelsRanked = 6; // Where more can be bought, all savings count.
}

void SavingsBound::tabulate(Path &path, View const &view, VertexSet const &open, int newFewest,
                            PriceMatrix const &cheapest, std::span<std::int32_t const> lowest,
                            Scale const &scale) {
    fewest = newFewest;
    Price const members = view.members.count(), size = members + fewest;
    Price const ends = std::max<Price>(size * (size - 1), 1);
    // The surcharges are parts of the average price that the bill leaves for a pair.
    double const usual = std::min<Price>(2 * scale.of(path.billLeft()) / ends, scale.unlinked) + 1;
    constexpr double parts[laneCount] = {0, 0.05, 0.11, 0.19, 0.3, 0.48, 0.9, 1e9};
    for (int lane = 0; lane < laneCount; ++lane)
        surcharges[lane] = std::min<double>(parts[lane] * usual, scale.unlinked);
    setThresholds(view, open, cheapest, lowest);

    PriceMatrix const &paid = view.paid.prices;
    std::size_t const width = view.size();
    savings.resize(view.labels.size() * width);
    shares.resize(view.labels.size());
    Work work = 200 + width * width;
    for (int place = 0; place < std::ssize(view.labels); ++place) {
        OpenLabel const &label = view.labels[place];
        if (!path.canBuy(label.label))
            continue;
        // Each vertex bears the fee in proportion to the ends of links that its score counts.
        __int128 const fee = 2 * scale.of(path.costOf(label.label) * path.terms.feeUnit);
        auto const shareOf = [&](Price own) -> std::int32_t {
            return std::clamp<__int128>(fee * own / ends, 0, 1 << 29);
        };
        shares[place] = {shareOf(members - 1), shareOf(2 * members + fewest - 1)};
        Ints *const saved = &savings[place * width];
        std::fill_n(saved, width, Ints{});
        work += 20 + width + 3 * view.offersOf(label).size();
        for (auto [one, other, price, missing] : view.offersOf(label)) {
            Ints const before = Ints{} + paid[one][other];
            auto const savingBelow = [&, price = price, missing = missing](Ints threshold) {
                Ints const saving = greater(lesser(threshold, before) - price, Ints{});
                // A pair that lacks k labels counts a k-th for each.
                return missing == 1 ? saving : (saving + (missing - 1)) / missing;
            };
            if (members == 0 || !(view.members.has(one) || view.members.has(other))) {
                if (open.has(one) & open.has(other)) {
                    saved[one] += savingBelow(thresholds[one]);
                    saved[other] += savingBelow(thresholds[other]);
                }
                continue;
            }
            // A link to a member is no choice. A candidate counts both its ends.
            Ints const saving = savingBelow(surcharges + cheapest[one][other]);
            saved[view.members.has(other) ? one : other] += saving;
            saved[view.members.has(one) ? other : one] += saving;
        }
    }
    path.charge(work);
}

// Sets each vertex's thresholds, and its score on the bought labels alone.
void SavingsBound::setThresholds(View const &view, VertexSet const &open,
                                 PriceMatrix const &cheapest,
                                 std::span<std::int32_t const> lowest) {
    PriceMatrix const &paid = view.paid.prices;
    thresholds.assign(view.size(), Ints{});
    base.assign(view.size(), Ints{});
    rows.clear();
    open.each([&](int vertex) { rows.push_back(paid.row(vertex)); });
    for (int block = 0; block < paid.blocks && fewest > 1; ++block) {
        // No threshold above that of the bought labels can do better.
        Ints const highest = selector.least(rows, block, fewest - 1).last;
        for (int lane = 0, vertex = laneCount * block; lane < laneCount; ++lane, ++vertex) {
            if (vertex >= view.size() || !open.has(vertex))
                continue;
            Ints const own = lesser(surcharges + lowest[vertex], Ints{} + highest[lane]);
            Ints sum = (fewest - 1) * own;
            std::int32_t const *const row = paid[vertex];
            open.each([&](int other) { sum -= greater(own - row[other], Ints{}); });
            thresholds[vertex] = own;
            base[vertex] = sum;
        }
    }
    view.members.each([&](int member) {
        auto const priceTo = [&](int other) {
            return lesser(surcharges + cheapest[member][other], Ints{} + paid[member][other]);
        };
        open.each([&](int vertex) { base[vertex] += 2 * priceTo(vertex); });
        view.members.each(
            [&](int other) { base[member] += other == member ? Ints{} : priceTo(other); });
    });
}

void SavingsBound::combine(Path &path, View const &view, VertexSet const &open, int count,
                           Price *scores) {
    places.clear();
    for (int place = 0; place < std::ssize(view.labels); ++place)
        if (path.canBuy(view.labels[place].label))
            places.push_back(place);
    bool const takesAll = count >= std::ssize(places) || count > mostLabelsRanked;
    bound.resize(view.size());
    lastTaken.resize(view.size());
    // A sum stops here, so that it can't overflow. The score is then negative, and counts as 0.
    Ints const most = Ints{} + (1 << 30);
    (view.members | open).each([&](int vertex) {
        Ints sum{}, best[mostLabelsRanked]{};
        if (takesAll) {
            for (int place : places)
                sum = lesser(sum + greater(netSaving(place, view, vertex), Ints{}), most);
        } else {
            for (int place : places) {
                Ints saving = netSaving(place, view, vertex);
                for (int rank = 0; rank < count; ++rank)
                    saving = lesser(saving, std::exchange(best[rank], greater(best[rank], saving)));
            }
            for (int rank = 0; rank < count; ++rank)
                sum = lesser(sum + best[rank], most);
        }
        lastTaken[vertex] = takesAll || count == 0 ? Ints{} : best[count - 1];
        // A score that has stopped says nothing, whatever label is bought.
        bound[vertex] = sum == most ? Ints{} + (INT32_MIN + 1) : base[vertex] - sum;
        scores[vertex] = std::max(greatestLane(bound[vertex]), 0);
    });
    path.charge(100 + view.size() * (5 + places.size() * (takesAll ? 1 : 1 + count / 2)));
}

void SavingsBound::scoresWith(int place, View const &view, VertexSet const &open,
                              Price *scores) const {
    (view.members | open).each([&](int vertex) {
        Ints const loss = greater(lastTaken[vertex] - netSaving(place, view, vertex), Ints{});
        scores[vertex] = std::max(greatestLane(bound[vertex] + loss), 0);
    });
}

void SavingsBound::reliance(View const &view, VertexSet const &vertices,
                            std::vector<double> &byPlace) const {
    byPlace.assign(view.labels.size(), 0);
    vertices.each([&](int vertex) {
        for (int place : places)
            byPlace[place] += std::max(netSaving(place, view, vertex)[laneCount - 1], 0);
    });
}

} // namespace mlclique::plan
