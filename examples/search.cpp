// An outside solver for rrx: a depth-first search over all restless paths from one source.
//
//     c++ -O2 -o search search.cpp
//     rrx check algorithm=program algorithm.command="./search {graph} {source} {delta} {k}"

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

using Time = std::int64_t;

struct Arc {
    int head;
    Time time, arrival;
};

struct Search {
    std::vector<std::vector<Arc>> leaving;  // for each vertex, in order of time
    Time delta;                             // the longest wait
    int k;                                  // the most vertices on a path
    std::vector<char> on_path;
    std::vector<std::pair<Time, int>> best;  // arrival and hops; 0 hops if not reached

    // Extends a path of `hops` arcs that has come to `vertex` at the time `arrived`.
    void extend(int vertex, Time arrived, int hops) {
        if (hops + 1 >= k) return;
        on_path[vertex] = true;
        const std::vector<Arc> &arcs = leaving[vertex];
        auto too_early = [&](const Arc &arc) { return hops > 0 && arc.time < arrived; };
        auto arc = std::partition_point(arcs.begin(), arcs.end(), too_early);
        for (; arc != arcs.end() && (hops == 0 || arc->time - arrived <= delta); ++arc) {
            if (on_path[arc->head]) continue;
            std::pair<Time, int> found(arc->arrival, hops + 1), &known = best[arc->head];
            if (known.second == 0 || found < known) known = found;
            extend(arc->head, arc->arrival, hops + 1);
        }
        on_path[vertex] = false;
    }
};

int main(int argc, char **argv) {
    if (argc != 5) {
        std::fprintf(stderr, "usage: %s GRAPH SOURCE DELTA K\n", argv[0]);
        return 2;
    }
    std::ostringstream content;
    if (!(content << std::ifstream(argv[1]).rdbuf())) {
        std::fprintf(stderr, "cannot read %s\n", argv[1]);
        return 1;
    }
    // Reading counts towards a program's time, and this is quicker than a stream's >>.
    std::string text = content.str();
    char *place = &text[0];
    auto number = [&] { return std::strtoll(place, &place, 10); };
    int n = number();

    Search search;
    search.leaving.resize(n);
    search.on_path.resize(n);
    search.best.resize(n);
    search.delta = std::stoll(argv[3]);
    search.k = std::stoi(argv[4]);
    for (long long m = number(); m > 0; --m) {
        int tail = number(), head = number();
        Time time = number(), arrival = number();
        search.leaving[tail].push_back({head, time, arrival});
    }

    search.extend(std::stoi(argv[2]), 0, 0);
    for (int vertex = 0; vertex < n; ++vertex) {
        std::pair<Time, int> row = search.best[vertex];
        if (row.second > 0) std::printf("%d %lld %d\n", vertex, (long long)row.first, row.second);
    }
}
