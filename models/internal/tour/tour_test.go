package tour

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomMatrix(random *rand.Rand, n int, symmetric bool) [][]float64 {
	cost := make([][]float64, n)
	for i := range cost {
		for j := range n {
			c := float64(random.IntN(30) + 40*min(1, i%3^j%3)) // three clusters, to call for cuts
			if random.IntN(8) == 0 {
				c = math.Inf(1)
			}
			if symmetric && j < i {
				c = cost[j][i]
			}
			cost[i] = append(cost[i], c)
		}
	}
	return cost
}

func heldKarp(cost [][]float64) float64 {
	n := len(cost)
	rest := make([]float64, n<<n)
	for left := 0; left < 1<<n; left += 2 {
		for at := range n {
			best := cost[at][0]
			if left != 0 {
				best = math.Inf(1)
			}
			for next := 1; next < n; next++ {
				if left>>next&1 == 1 {
					best = min(best, cost[at][next]+rest[(left^1<<next)*n+next])
				}
			}
			rest[left*n+at] = best
		}
	}
	return rest[(1<<n-2)*n]
}

func TestShortestAgreesWithDynamicProgramming(t *testing.T) {
	defer func(labels int) { mostLabels = labels }(mostLabels)
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		cost := randomMatrix(random, 2+random.IntN(13), seed%2 == 0)
		mostLabels = []int{0, 0, 1 << 20}[seed%3] // with none, it must branch
		got, err := FromMatrix(cost).Shortest(t.Context(), Search{Start: None(), RoundUp: math.Ceil})
		if want := heldKarp(cost); err != nil || got.Cost != want || got.Bound != want {
			t.Fatalf("seed %d: got %+v, %v; want %v", seed, got, err, want)
		}
	}
}
