// The clique kernel: the plain maximum clique search, for where every label is decided.
#pragma once

#include "core/bits.hpp"
#include "core/path.hpp"

namespace mlclique {

// A graph whose pairs are all paid for, with its vertices numbered from 0.
class CliqueSource {
public:
    CliqueSource(std::vector<Vertex> const &vertices, VertexSet const &candidates)
        : vertices(vertices), candidates(candidates) {}

    // Writes each candidate's neighbours to its row of a matrix. A row has `words` words, which is
    // enough for all candidates, and there are `spareRows` after the last one's. The rows and
    // the bits of other vertices may be anything.
    virtual void copyRows(Word *matrix, std::size_t words) const = 0;

    // The same, as a set for each vertex below `count`.
    void copyRows(VertexSet *rows, int count) const {
        std::size_t const words = (count + 63) / 64;
        std::vector<Word> matrix((count + spareRows) * words);
        copyRows(matrix.data(), words);
        candidates.each([&](int vertex) {
            rows[vertex].words.assign(&matrix[vertex * words], &matrix[(vertex + 1) * words]);
        });
    }

    static constexpr int spareRows = 16;
    std::vector<Vertex> const &vertices; // By their numbers here.
    VertexSet const &candidates;
};

// A source with a set of neighbours for each vertex.
class RowSource final : public CliqueSource {
public:
    RowSource(std::vector<Vertex> const &vertices, std::vector<VertexSet> const &rows,
              VertexSet const &candidates)
        : CliqueSource(vertices, candidates), rows(rows) {}

    void copyRows(Word *matrix, std::size_t words) const override {
        std::size_t const known = std::min(words, candidates.words.size());
        candidates.each([&](int vertex) {
            std::copy_n(rows[vertex].words.begin(), known, matrix + vertex * words);
        });
    }

private:
    std::vector<VertexSet> const &rows;
};

// It is given any number of candidates, whose pairs with the path's clique are paid for, and
// searches the cliques that the source's pairs make of them. It reads and decides no label. It
// offers each clique that meets the target, and once the path is pausing it postpones the rest.
// Of several cliques of one size it may find only one.
class CliqueKernel {
public:
    explicit CliqueKernel(SearchPath &path);
    ~CliqueKernel();

    void solve(CliqueSource const &source);

    // Searches a subproblem that this kernel, or another thread's, has postponed.
    void resume(CliqueSnapshot const &snapshot);

    // Whether colouring leaves room for a clique of `size` candidates. This reads only the later
    // neighbours of each, and searches nothing.
    bool mayHold(CliqueSource const &source, int size);

private:
    struct Parts;
    std::unique_ptr<Parts> parts;
};

} // namespace mlclique
