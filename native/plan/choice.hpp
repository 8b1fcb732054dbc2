// The bounds that both kernels share, on which of the candidates can still be chosen.
#pragma once

#include "core/bits.hpp"
#include "plan/lanes.hpp"
#include "plan/path.hpp"

namespace mlclique::plan {

// Candidates are numbered by falling weight, and `vertices` has what the graph calls them. Colour
// classes, quotas and the room that is left each limit the choice.
class Choice {
public:
    explicit Choice(Path &path) : path(path), terms(path.terms), left(terms.quotas.size()) {}

    // Drops candidates that the quotas rule out, colours the others, and sets `fewest` and `owed`.
    // False if no choice of them reaches the weight that is needed and meets the quotas.
    template <class Set>
    bool narrow(Set &open, Set const *rows, Vertex const *vertices) {
        fewest = path.members().empty();
        owed = -1;
        if (!terms.quotas.empty() && !applyQuotas(open, vertices))
            return false;
        colour(open, rows);
        // A clique has at most one vertex in each class, and a class's first is its heaviest.
        int const most = std::min(classCount(), path.room());
        int count = 0;
        for (Weight need = path.need(); need > 0; ++count) {
            if (count >= most)
                return false;
            need -= terms.weights[vertices[coloured[starts[count]]]];
        }
        fewest = std::max(fewest, count);
        return fewest <= most;
    }

    // By how much the heaviest of each class together pass the weight that is needed.
    Weight spareWeight(Vertex const *vertices) const {
        Weight sum = 0;
        for (int colour = 0; colour < classCount(); ++colour)
            sum += terms.weights[vertices[classOf(colour)[0]]];
        return sum - path.need();
    }

    // Drops each candidate whose score, with the least scores of `fewest` - 1 others, passes the
    // limit. Returns the least sum of `fewest` scores, which may pass it too.
    template <class Set>
    Price dropByScore(Set &open, Price const *scores, Price limit, Vertex const *vertices) {
        auto const [sum, last] = leastSum(scores);
        lastScore = last;
        if (sum > limit)
            return sum;
        for (int colour = 0; colour < classCount(); ++colour) {
            Price const most = limit - sum + std::min(last, classScores[colour]);
            for (int vertex : classOf(colour))
                if (scores[vertex] > most)
                    open.remove(vertex);
        }
        return terms.quotas.empty() ? sum
                                    : std::max(sum, dropByRegion(open, scores, limit, vertices));
    }

    // The least sum of `fewest` scores from different classes, and the last of them.
    std::pair<Price, Price> leastSum(Price const *scores) {
        classScores.resize(classCount());
        for (int colour = 0; colour < classCount(); ++colour) {
            Price least = unlimited;
            for (int vertex : classOf(colour))
                least = std::min(least, scores[vertex]);
            classScores[colour] = least;
        }
        sorted = classScores;
        return sumOfLeast(sorted, fewest);
    }

    // For each class, a row with each vertex's cheapest link into it.
    std::span<Ints const *const> cheapestByClass(PriceMatrix const &prices) {
        int const blocks = prices.blocks;
        classRows.resize(std::max(classRows.size(), std::size_t(classCount()) * blocks));
        rowOfClass.resize(classCount());
        for (int colour = 0; colour < classCount(); ++colour) {
            Ints *const merged = &classRows[std::size_t(colour) * blocks];
            Ints const *row = prices.row(classOf(colour)[0]);
            for (int vertex : classOf(colour).subspan(1)) {
                for (int block = 0; block < blocks; ++block)
                    merged[block] = lesser(row[block], prices.row(vertex)[block]);
                row = merged;
            }
            rowOfClass[colour] = row;
        }
        return rowOfClass;
    }

    int classCount() const { return starts.size() - 1; }
    std::span<int const> classOf(int colour) const {
        return {coloured.data() + starts[colour], coloured.data() + starts[colour + 1]};
    }

    // How many more members a quota must have.
    int deficit(int quota) const {
        return std::max(terms.quotas[quota].least - path.heldBy(quota), 0);
    }

    int placesIn(int quota) const { return terms.quotas[quota].most - path.heldBy(quota); }

    // Takes a toll off the weight of each candidate in a region that has too few places, and
    // returns the tolls of all those places. No choice weighs more than its new weights and that
    // sum.
    template <class Set>
    Weight levyTolls(Set const &open, Vertex const *vertices, Weight *weights) {
        tolls.assign(left.size(), 0);
        std::ranges::fill(left, 0);
        Weight sum = 0;
        open.each([&](int vertex) {
            // The toll is the weight of the first that would find no place.
            int const region = terms.regionOf[vertices[vertex]];
            if (region >= 0 && left[region]++ == placesIn(region))
                sum += placesIn(region) * (tolls[region] = terms.weights[vertices[vertex]]);
        });
        open.each([&](int vertex) {
            int const region = terms.regionOf[vertices[vertex]];
            weights[vertex] = std::max<Weight>(
                terms.weights[vertices[vertex]] - (region < 0 ? 0 : tolls[region]), 0);
        });
        return sum;
    }

    int fewest = 0;      // No plan here has fewer further members.
    Price lastScore = 0; // The highest that `dropByScore` has last had to take.
    int owed = -1; // Of the quotas that lack members, the one with the fewest candidates to spare.

private:
    static std::pair<Price, Price> sumOfLeast(std::vector<Price> &values, int count) {
        if (count == 0)
            return {0, 0};
        std::nth_element(values.begin(), values.begin() + count - 1, values.end());
        Price sum = 0;
        for (int index = 0; index < count; ++index)
            sum += values[index];
        return {sum, values[count - 1]};
    }

    template <class Set>
    void colour(Set open, Set const *rows) {
        coloured.resize(64 * open.words.size());
        starts.assign(1, 0);
        int count = 0;
        for (Set eligible = open; open.any(); eligible = open) {
            for (std::size_t index = 0; index < open.words.size(); ++index) {
                while (Word const word = eligible.words[index]) {
                    int const vertex = 64 * index + std::countr_zero(word);
                    coloured[count++] = vertex;
                    open.remove(vertex);
                    eligible.words[index] = word & (word - 1);
                    eligible -= rows[vertex];
                }
            }
            starts.push_back(count);
        }
        path.charge(30 + (3 + open.words.size()) * count);
    }

    template <class Set>
    bool applyQuotas(Set &open, Vertex const *vertices) {
        int const quotaCount = terms.quotas.size();
        int regionsLack = 0;
        for (int quota = 0; quota < quotaCount; ++quota) {
            if (path.heldBy(quota) > terms.quotas[quota].most)
                return false;
            regionsLack += terms.quotas[quota].isRegion ? deficit(quota) : 0;
            left[quota] = 0;
        }
        auto const isFull = [&](int quota) {
            return path.heldBy(quota) == terms.quotas[quota].most;
        };
        open.each([&](int vertex) {
            int const region = terms.regionOf[vertices[vertex]];
            bool const hasRoom = regionsLack < path.room() || (region >= 0 && deficit(region) > 0);
            if (!hasRoom || std::ranges::any_of(terms.quotasOf[vertices[vertex]], isFull))
                return open.remove(vertex);
            for (int quota : terms.quotasOf[vertices[vertex]])
                ++left[quota];
        });
        path.charge(5 * quotaCount + 10 * open.count());
        fewest = std::max(fewest, regionsLack);
        for (int quota = 0; quota < quotaCount; ++quota) {
            if (deficit(quota) == 0)
                continue;
            if (left[quota] < deficit(quota))
                return false;
            fewest = std::max(fewest, deficit(quota));
            if (owed < 0 || left[quota] - deficit(quota) < left[owed] - deficit(owed))
                owed = quota;
        }
        return regionsLack <= path.room() && regionsAllowWeight(open, vertices, regionsLack);
    }

    // Takes the heaviest candidates that the regions allow. Their limits form a matroid, so no
    // choice is heavier, and none needs fewer.
    template <class Set>
    bool regionsAllowWeight(Set const &open, Vertex const *vertices, int regionsLack) {
        std::ranges::fill(left, 0);
        Weight need = path.need();
        spare.clear();
        open.each([&](int vertex) {
            int const region = terms.regionOf[vertices[vertex]];
            Weight const weight = terms.weights[vertices[vertex]];
            int const taken = region < 0 ? 0 : left[region]++;
            if (region >= 0 && taken < deficit(region))
                need -= weight;
            else if (region < 0 || taken < placesIn(region))
                spare.push_back(weight);
        });
        int count = regionsLack;
        for (auto weight = spare.begin(); weight != spare.end() && need > 0; ++weight, ++count)
            need -= *weight;
        fewest = std::max(fewest, count);
        return need <= 0;
    }

    // `dropByScore` again, with each region's deficit in place of the colour classes.
    template <class Set>
    Price dropByRegion(Set &open, Price const *scores, Price limit, Vertex const *vertices) {
        byScore.clear();
        open.each([&](int vertex) { byScore.push_back(vertex); });
        std::ranges::sort(byScore, {}, [&](int vertex) { return scores[vertex]; });
        path.charge(25 * byScore.size());
        std::ranges::fill(left, 0);
        lastOwed.assign(left.size(), 0);
        int freePlaces = fewest, taken = 0;
        for (int quota = 0; quota < std::ssize(left); ++quota)
            freePlaces -= terms.quotas[quota].isRegion ? deficit(quota) : 0;
        bool const hasFreePlace = freePlaces > 0;
        Price sum = 0, lastFree = 0;
        for (int vertex : byScore) {
            int const region = terms.regionOf[vertices[vertex]];
            int const before = region < 0 ? 0 : left[region]++;
            if (region >= 0 && before < deficit(region)) {
                lastOwed[region] = scores[vertex];
            } else if (freePlaces > 0 && (region < 0 || before < placesIn(region))) {
                --freePlaces;
                lastFree = scores[vertex];
            } else {
                continue;
            }
            sum += scores[vertex];
            ++taken;
        }
        if (taken < fewest)
            return limit + 1;
        for (int vertex : byScore) {
            int const region = terms.regionOf[vertices[vertex]];
            Price replaced = std::max(lastFree, region < 0 ? 0 : lastOwed[region]);
            // With no place for it, it comes on top, and any one score must go uncounted.
            if (!hasFreePlace && (region < 0 || deficit(region) == 0))
                replaced = std::ranges::max(lastOwed);
            if (sum - replaced + scores[vertex] > limit)
                open.remove(vertex);
        }
        return sum;
    }

    Path &path;
    Terms const &terms;
    std::vector<int> coloured, starts; // The classes, end to end, and where each starts.
    std::vector<Price> classScores, sorted, lastOwed;
    std::vector<Weight> spare, tolls;
    std::vector<int> left; // By quota: a count of its candidates.
    std::vector<int> byScore;
    std::vector<Ints> classRows;
    std::vector<Ints const *> rowOfClass;
};

} // namespace mlclique::plan
