// The heuristic for plans: a large neighbourhood search.
#pragma once

#include "heuristics/random.hpp"
#include "plan/mesh.hpp"

namespace mlclique::plan {

// It keeps some of a plan's labels and members, allows a few labels more, and lets the mesh kernel
// search that neighbourhood for a short while. So it knows every rule that the kernel knows. What
// it finds goes to the target, and becomes the plan to improve.
class Improver {
public:
    Improver(Terms const &terms, Target &target)
        : terms(terms), target(target), path(terms, target, slice),
          kernel(path, Branching::automatic) {}

    // Goes on for about `work`, from this plan, which may be empty. The seed 0 begins with plans
    // of one, two and three labels.
    void run(Work work, std::vector<Vertex> clique, std::vector<Label> labels, unsigned seed);

private:
    struct Neighbourhood {
        Subproblem subproblem;
        int mostLabels;
    };

    Neighbourhood choose(std::vector<Vertex> clique, std::vector<Label> labels);
    Neighbourhood nearby(std::vector<Vertex> centre, int labelCount);
    std::vector<Vertex> candidatesFor(std::vector<Vertex> const &members);

    Terms const &terms;
    Target &target;
    Slice slice;
    Path path;
    MeshKernel kernel;
    Random random;
    int round = 0;
    Work credit = 0; // On a large graph, one neighbourhood can take the work of many runs.
};

} // namespace mlclique::plan
