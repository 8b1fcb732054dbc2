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
    bool const hasRegions = regions.arrange(path, open, view.paid.vertices, fewest);
    thresholds.assign(view.size() * regions.count, Ints{});
    base.assign(view.size(), Ints{});
    if (fewest > 1 && hasRegions)
        setRegionalThresholds(view, open, cheapest);
    else if (fewest > 1)
        setThresholds(view, open, lowest);
    addMembersLinks(view, open, cheapest);

    // The sum of two roles tells the kind of a pair.
    constexpr int dropped = 0, candidate = 2, member = 3;
    std::size_t const width = view.size();
    roleOf.assign(width, dropped);
    open.each([&](int vertex) { roleOf[vertex] = candidate; });
    view.members.each([&](int vertex) { roleOf[vertex] = member; });
    savings.resize(view.labels.size() * width);
    Work work = 200 + (hasRegions ? 4 : 1) * width * width;
    for (int place = 0; place < std::ssize(view.labels); ++place) {
        OpenLabel const &label = view.labels[place];
        if (!path.canBuy(label.label))
            continue;
        // Each vertex bears the fee in proportion to the ends of links that its score counts.
        Price const fee = 2 * scale.of(path.costOf(label.label) * path.terms.feeUnit);
        auto const shareOf = [&](Price own) -> std::int32_t {
            return std::clamp<Price>(std::min(fee, Price{1} << 44) * own / ends, 0, 1 << 29);
        };
        std::int32_t const shares[] = {0, 0, shareOf(2 * members + fewest - 1),
                                       shareOf(members - 1)};
        Ints *const saved = &savings[place * width];
        for (std::size_t vertex = 0; vertex < width; ++vertex)
            saved[vertex] = Ints{} - shares[roleOf[vertex]];
        work += 20 + width + 3 * view.offersOf(label).size();
        for (Offer const &offer : view.offersOf(label)) {
            int const one = offer.one, other = offer.other;
            auto const savingBelow = [&](Ints threshold) {
                Ints const saving =
                    greater(lesser(threshold, Ints{} + offer.paid) - offer.price, Ints{});
                // A pair that lacks k labels counts a k-th for each.
                return offer.missing <= 1 ? saving : (saving + (offer.missing - 1)) / offer.missing;
            };
            int const roles = roleOf[one] + roleOf[other];
            if (roles == 2 * candidate) {
                saved[one] += savingBelow(thresholdOf(one, other));
                saved[other] += savingBelow(thresholdOf(other, one));
            }
            if (roles <= 2 * candidate)
                continue;
            // A link to a member is no choice. A candidate counts both its ends.
            Ints const saving = savingBelow(surcharges + cheapest[one][other]);
            saved[roleOf[other] == member ? one : other] += saving;
            saved[roleOf[one] == member ? other : one] += saving;
        }
    }
    path.charge(work);
}

// Sets each candidate's thresholds, and what its links to other candidates cost on the bought
// labels.
void SavingsBound::setThresholds(View const &view, VertexSet const &open,
                                 std::span<std::int32_t const> lowest) {
    PriceMatrix const &paid = view.paid.prices;
    rows.clear();
    open.each([&](int vertex) { rows.push_back(paid.row(vertex)); });
    for (int block = 0; block < paid.blocks; ++block) {
        // No threshold above that of the bought labels can do better.
        auto const least = selector.sorted(rows, block, fewest - 1);
        for (int lane = 0, vertex = laneCount * block; lane < laneCount; ++lane, ++vertex) {
            if (vertex >= view.size() || !open.has(vertex))
                continue;
            Ints const own = lesser(surcharges + lowest[vertex], Ints{} + least.back()[lane]);
            Ints sum{};
            for (Ints const &price : least)
                sum += lesser(own, Ints{} + price[lane]);
            thresholds[vertex] = own;
            base[vertex] = sum;
        }
    }
}

// The same with a threshold for each group. A vertex then pays the higher ones for as few
// neighbours as the regions allow, and the lower ones for as many.
void SavingsBound::setRegionalThresholds(View const &view, VertexSet const &open,
                                         PriceMatrix const &cheapest) {
    PriceMatrix const &paid = view.paid.prices;
    for (int block = 0; block < paid.blocks; ++block) {
        Ints lowest[RegionalLinks::mostGroups];
        regions.sumFor(cheapest, block);
        std::copy_n(regions.lastOf, regions.count, lowest);
        regions.sumFor(paid, block);
        for (int lane = 0, vertex = laneCount * block; lane < laneCount; ++lane, ++vertex) {
            if (vertex >= view.size() || !open.has(vertex))
                continue;
            Ints *const own = &thresholds[vertex * regions.count];
            for (int index = 0; index < regions.count; ++index)
                own[index] =
                    lesser(surcharges + lowest[index][lane], Ints{} + regions.lastOf[index][lane]);
            Ints sum = (fewest - 1) * own[0];
            for (int index = 0; index < regions.count; ++index) {
                auto const &[least, most, vertices] = regions.groups[index];
                int const itself = regions.groupOf[vertex] == index;
                Ints const above = own[index] - own[0];
                sum += above * (above > 0 ? Ints{} + std::max(least - itself, 0)
                                          : Ints{} + (most - itself));
                for (int other : vertices)
                    sum -= greater(own[index] - paid[vertex][other], Ints{});
            }
            base[vertex] = sum;
        }
    }
}

void SavingsBound::addMembersLinks(View const &view, VertexSet const &open,
                                   PriceMatrix const &cheapest) {
    PriceMatrix const &paid = view.paid.prices;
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
                sum = lesser(sum + greater(netSaving(place, vertex), Ints{}), most);
        } else {
            for (int place : places) {
                Ints saving = netSaving(place, vertex);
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
        Ints const loss = greater(lastTaken[vertex] - netSaving(place, vertex), Ints{});
        scores[vertex] = std::max(greatestLane(bound[vertex] + loss), 0);
    });
}

void SavingsBound::reliance(View const &view, VertexSet const &vertices,
                            std::vector<double> &byPlace) const {
    byPlace.assign(view.labels.size(), 0);
    vertices.each([&](int vertex) {
        for (int place : places)
            byPlace[place] += std::max(netSaving(place, vertex)[laneCount - 1], 0);
    });
}

} // namespace mlclique::plan
