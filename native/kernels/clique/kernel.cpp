#include "kernels/clique/kernel.hpp"

#include "kernels/clique/search.hpp"

namespace mlclique {

struct CliqueKernel::Parts {
    explicit Parts(SearchPath &path) : leaf(path), search(path, leaf) {}

    Leaf leaf;
    CliqueSearch<anyWords> search;
};

CliqueKernel::CliqueKernel(SearchPath &path) : parts(std::make_unique<Parts>(path)) {}
CliqueKernel::~CliqueKernel() = default;

void CliqueKernel::solve(CliqueSource const &source) {
    parts->leaf.begin(source, nullptr);
    parts->search.solve(source);
}

void CliqueKernel::resume(CliqueSnapshot const &snapshot) {
    RowSource const source(snapshot.graph->vertices, snapshot.graph->rows, snapshot.candidates);
    parts->leaf.begin(source, snapshot.graph);
    parts->search.solve(source);
}

bool CliqueKernel::mayHold(CliqueSource const &source, int size) {
    return size <= 0 || parts->search.mayHold(source, size);
}

} // namespace mlclique
