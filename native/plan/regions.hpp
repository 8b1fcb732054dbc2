// Each vertex's cheapest links, where regions say how many of its neighbours come from where.
#pragma once

#include "plan/lanes.hpp"
#include "plan/path.hpp"

namespace mlclique::plan {

// Candidates fall into groups: one for each region whose limits bind, and group 0 for the rest. A
// vertex takes the cheapest links that each group is owed, and fills its other places with the
// cheapest of all that the groups allow. The limits form a matroid, so no choice is cheaper.
class RegionalLinks {
public:
    static constexpr int mostGroups = 8; // Further regions are left to the other bounds.

    struct Group {
        int least, most; // Of the new members.
        std::vector<int> vertices;
    };

    // Sorts the candidates into groups, for a choice of `fewest`. False if no region binds.
    template <class Set>
    bool arrange(Path const &path, Set const &open, std::span<Vertex const> vertices, int fewest) {
        Terms const &terms = path.terms;
        count = 1;
        places = fewest;
        groupOf.assign(vertices.size(), 0);
        if (terms.quotas.empty())
            return false;
        groups[0].least = 0;
        groups[0].most = fewest;
        groups[0].vertices.clear();
        groupOfRegion.assign(terms.quotas.size(), 0);
        open.each([&](int vertex) {
            if (int const region = terms.regionOf[vertices[vertex]]; region >= 0) {
                int const least = std::max(terms.quotas[region].least - path.heldBy(region), 0);
                int const most = std::min(terms.quotas[region].most - path.heldBy(region), fewest);
                if (groupOfRegion[region] == 0 && (least > 0 || most < fewest) &&
                    count < mostGroups) {
                    groups[count].least = least;
                    groups[count].most = most;
                    groups[count].vertices.clear();
                    groupOfRegion[region] = count++;
                }
                groupOf[vertex] = groupOfRegion[region];
            }
            groups[groupOf[vertex]].vertices.push_back(vertex);
        });
        return count > 1;
    }

    // For the vertices of one block: the sum of their links. `lastOf` then has, for each group, the
    // price up to which links into it are taken.
    Ints sumFor(PriceMatrix const &prices, int block) {
        Ints sum{}, lowest[mostGroups], highest[mostGroups];
        int freePlaces = places;
        spare.clear();
        for (int index = 0; index < count; ++index) {
            auto const &[least, most, vertices] = groups[index];
            entries.clear();
            for (int vertex : vertices) {
                entries.push_back(prices.row(vertex)[block]);
                // A vertex takes a place itself, for nothing.
                if (vertex / laneCount == block)
                    entries.back()[vertex % laneCount] = 0;
            }
            int const size = vertices.size(), kept = std::min(most, size);
            int const owed = std::min(least, kept);
            auto const sorted = selector.sorted(rowsOf(entries), 0, kept);
            for (int place = 0; place < owed; ++place)
                sum += sorted[place];
            spare.insert(spare.end(), sorted.begin() + owed, sorted.end());
            freePlaces -= owed;
            lowest[index] = owed > 0 ? sorted[owed - 1] : Ints{};
            highest[index] = 0 < kept && kept < size ? sorted.back() : Ints{} + INT32_MAX;
        }
        auto const [rest, last] =
            selector.least(rowsOf(spare), 0, std::clamp<int>(freePlaces, 0, spare.size()));
        for (int index = 0; index < count; ++index)
            lastOf[index] =
                index == 0 ? last : lesser(greater(last, lowest[index]), highest[index]);
        return sum + rest;
    }

    int count = 1; // Of groups.
    Group groups[mostGroups];
    std::vector<int> groupOf; // By vertex.
    Ints lastOf[mostGroups];

private:
    std::span<Ints const *const> rowsOf(std::vector<Ints> const &list) {
        rows.clear();
        for (Ints const &entry : list)
            rows.push_back(&entry);
        return rows;
    }

    int places = 0;
    std::vector<int> groupOfRegion;
    Selector selector;
    std::vector<Ints> entries, spare;
    std::vector<Ints const *> rows;
};

} // namespace mlclique::plan
