package ordering

// Approximate minimum degree (Amestoy, Davis and Duff, 1996) always eliminates a
// node that seems to have the fewest neighbours. It works on a quotient graph, which
// never grows: an eliminated node becomes an element, which stands for the clique of
// its neighbours. The nodes still to be eliminated are variables, and those with
// the same neighbours merge into one of greater weight.
//
// After pivot p has become the element Lₚ, a variable i in it has a degree of at most
//
//	|Aᵢ| + |Lₚ ∖ i| + Σ |Lₑ ∖ Lₚ|,
//
// where Aᵢ are the variables beside i and the sum is over its other elements.

import (
	"cmp"
	"context"
	"slices"
)

// minimumDegree returns g's nodes in the order of their elimination.
//
// Where degrees grow large, each step is slow. So after every so much work, the
// variables that are left are simply sorted by degree, and the whole order is
// measured. It is returned as it is if its factor is past hope of coming within
// the limit, or so cheap that more ordering could not pay.
func minimumDegree(ctx context.Context, g graph, measure func(order []int32) Size, limit Limit) []int32 {
	const (
		leastWork   = 1e7 // list entries, which take about a tenth of a second
		workPerEdge = 10  // so that measuring is a small share of the time

		// Reading a list entry takes as long as so many multiplications in each of the
		// hundred factorisations that a search makes.
		multiplicationsPerWork = 2
	)
	q := newQuotient(g)
	nextLook := max(leastWork, workPerEdge*q.work)
	order := make([]int32, 0, len(g))
	for q.remaining > 0 && ctx.Err() == nil {
		if q.work > nextLook {
			nextLook *= 2
			rough := q.appendByDegree(order)
			size := measure(rough)
			if limit.judgeRough(size) != nil || size.Multiplications < multiplicationsPerWork*q.work {
				return rough
			}
		}
		for q.head[q.lowest] == none {
			q.lowest++
		}
		pivot := q.head[q.lowest]
		q.eliminate(pivot)
		order = q.appendChain(order, pivot)
	}
	return order
}

// appendChain appends a variable, and those that were merged into it.
func (q *quotient) appendChain(order []int32, i int32) []int32 {
	for ; i != none; i = q.nodes[i].follower {
		order = append(order, i)
	}
	return order
}

// appendByDegree appends all the variables, from the lowest degree up.
func (q *quotient) appendByDegree(order []int32) []int32 {
	for _, i := range q.head[q.lowest:] {
		for ; i != none; i = q.nodes[i].next {
			order = q.appendChain(order, i)
		}
	}
	return order
}

// A node is a variable until it is eliminated, and then an element.
type node struct {
	variables, elements []int32 // beside it
	stamp               int32   // the step that last reached it

	// As a variable:
	weight         int32 // itself and those merged into it; 0 once it is merged or eliminated
	degree         int32 // a bound on its neighbours' weight
	hash           int32 // of its neighbours
	next, previous int32 // among variables of the same degree
	follower, last int32 // the chain of variables merged into it

	// As an element:
	size    int32 // its variables' weight, or `absorbed`
	outside int32 // that weight outside the newest element
}

// absorbed is the size of an element that lies within a later one.
const absorbed = -1

func (e *node) absorb() {
	e.variables = nil
	e.size = absorbed
}

type quotient struct {
	nodes     []node
	head      []int32 // the first variable of each degree
	lowest    int32   // no variable has a lower degree
	remaining int32   // the weight of all variables
	step      int32
	work      float64 // list entries read so far
}

func newQuotient(g graph) *quotient {
	q := &quotient{
		nodes:     make([]node, len(g)),
		head:      slices.Repeat([]int32{none}, len(g)+1),
		remaining: int32(len(g)),
	}
	for i, neighbours := range g {
		q.nodes[i] = node{
			variables: slices.Clone(neighbours),
			weight:    1,
			degree:    int32(len(neighbours)),
			follower:  none,
			last:      int32(i),
		}
		q.insert(int32(i))
		q.work += float64(len(neighbours))
	}
	return q
}

// insert puts variable i first in the list for its degree.
func (q *quotient) insert(i int32) {
	v := &q.nodes[i]
	v.next = q.head[v.degree]
	v.previous = none
	if v.next != none {
		q.nodes[v.next].previous = i
	}
	q.head[v.degree] = i
	q.lowest = min(q.lowest, v.degree)
}

// remove takes variable i from that list.
func (q *quotient) remove(i int32) {
	v := &q.nodes[i]
	if v.next != none {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		q.nodes[v.previous].next = v.next
	} else {
		q.head[v.degree] = v.next
	}
}

// eliminate turns a variable into an element, and gives its neighbours new degrees.
func (q *quotient) eliminate(pivot int32) {
	p := &q.nodes[pivot]
	q.remove(pivot)
	q.step++
	q.remaining -= p.weight
	p.weight = 0

	q.formElement(p)
	q.measureOutside(p.variables)
	for _, i := range p.variables {
		q.prune(&q.nodes[i], pivot)
	}
	q.mergeAlike(p.variables)
	for _, i := range p.variables {
		v := &q.nodes[i]
		if v.weight > 0 {
			v.degree = min(v.degree+p.size, q.remaining) - v.weight
			q.insert(i)
		}
	}
}

// formElement gives p its own variables and those of its elements, which it absorbs.
// Each of them is stamped, and taken from its degree's list.
func (q *quotient) formElement(p *node) {
	var clique []int32
	gather := func(variables []int32) {
		for _, i := range variables {
			v := &q.nodes[i]
			if v.weight > 0 && v.stamp != q.step {
				v.stamp = q.step
				p.size += v.weight
				clique = append(clique, i)
				q.remove(i)
			}
		}
	}
	gather(p.variables)
	for _, e := range p.elements {
		gather(q.nodes[e].variables)
		q.nodes[e].absorb()
	}
	p.variables = clique
	p.elements = nil
}

// measureOutside finds |Lₑ ∖ Lₚ| for each element that meets the clique Lₚ.
func (q *quotient) measureOutside(clique []int32) {
	for _, i := range clique {
		v := &q.nodes[i]
		for _, k := range v.elements {
			e := &q.nodes[k]
			if e.stamp != q.step {
				e.stamp = q.step
				e.outside = e.size
			}
			e.outside -= v.weight
		}
	}
}

// sortingWork is what a variable costs in [quotient.mergeAlike], in list entries.
const sortingWork = 20

// prune drops from v what the new element covers, and bounds v's degree outside it.
func (q *quotient) prune(v *node, pivot int32) {
	q.work += float64(2*len(v.elements) + len(v.variables) + sortingWork)
	var degree int64
	var hash int32
	elements := v.elements[:0]
	for _, k := range v.elements {
		e := &q.nodes[k]
		if e.size == absorbed || e.outside <= 0 {
			e.absorb()
			continue
		}
		elements = append(elements, k)
		degree += int64(e.outside)
		hash += k
	}
	variables := v.variables[:0]
	for _, j := range v.variables {
		u := &q.nodes[j]
		if u.weight > 0 && u.stamp != q.step {
			variables = append(variables, j)
			degree += int64(u.weight)
			hash += j
		}
	}
	v.elements = append(elements, pivot)
	v.variables = variables
	v.degree = int32(min(degree, int64(v.degree)))
	v.hash = hash
}

// mergeAlike joins the variables that have the same neighbours. Lists keep their
// order as they are pruned, so equal sets are equal lists.
func (q *quotient) mergeAlike(clique []int32) {
	slices.SortFunc(clique, func(a, b int32) int {
		return cmp.Or(cmp.Compare(q.nodes[a].hash, q.nodes[b].hash), cmp.Compare(a, b))
	})
	for k, i := range clique {
		v := &q.nodes[i]
		for _, j := range clique[k+1:] {
			u := &q.nodes[j]
			if v.weight == 0 || u.hash != v.hash {
				break
			}
			if u.weight > 0 && slices.Equal(u.elements, v.elements) && slices.Equal(u.variables, v.variables) {
				q.merge(v, j)
			}
		}
	}
}

// merge puts variable j, with those merged into it, at the end of v's chain.
func (q *quotient) merge(v *node, j int32) {
	u := &q.nodes[j]
	v.weight += u.weight
	q.nodes[v.last].follower = j
	v.last = u.last
	u.weight = 0
	u.elements = nil
	u.variables = nil
}
