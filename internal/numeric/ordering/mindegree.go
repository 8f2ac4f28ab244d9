package ordering

import (
	"cmp"
	"context"
	"slices"
)

// minimumDegree orders g by approximate minimum degree (Amestoy, Davis and Duff,
// 1996). An eliminated node becomes an element that stands for the clique of its
// neighbours, and nodes with the same neighbours merge into one of greater weight.
func minimumDegree(ctx context.Context, g graph) []int32 {
	q := quotient{nodes: make([]node, len(g)), head: slices.Repeat([]int32{-1}, len(g)+1), left: int32(len(g))}
	for i := range g {
		q.nodes[i] = node{variables: slices.Clone(g[i]), weight: 1, degree: int32(len(g[i])), follower: -1, last: int32(i)}
		q.insert(int32(i))
	}
	order := make([]int32, 0, len(g))
	for q.left > 0 && ctx.Err() == nil {
		for q.head[q.lowest] < 0 {
			q.lowest++
		}
		pivot := q.head[q.lowest]
		q.eliminate(pivot)
		for v := pivot; v >= 0; v = q.nodes[v].follower {
			order = append(order, v)
		}
	}
	return order
}

// node is a variable until it is eliminated, and then an element.
type node struct {
	variables, elements []int32
	weight              int32 // variables merged into this one; 0 once it is merged or eliminated
	degree              int32 // of a variable, a bound on its neighbours' weight; of an element, its weight, or −1 once absorbed
	outside             int32 // of an element, its weight outside the newest one
	stamp               int32 // the step that last reached it
	hash                int32
	next, previous      int32 // among variables of the same degree
	follower, last      int32 // the chain of variables merged into this one
}

type quotient struct {
	nodes              []node
	head               []int32 // the first variable of each degree
	lowest, left, step int32
}

func (q *quotient) insert(i int32) {
	v := &q.nodes[i]
	if v.next, v.previous = q.head[v.degree], -1; v.next >= 0 {
		q.nodes[v.next].previous = i
	}
	q.head[v.degree], q.lowest = i, min(q.lowest, v.degree)
}

func (q *quotient) remove(i int32) {
	v := &q.nodes[i]
	if v.next >= 0 {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous >= 0 {
		q.nodes[v.previous].next = v.next
	} else {
		q.head[v.degree] = v.next
	}
}

func (q *quotient) eliminate(pivot int32) {
	p := &q.nodes[pivot]
	q.remove(pivot)
	q.step++
	q.left, p.weight = q.left-p.weight, 0

	// The new element takes the pivot's variables and absorbs its elements.
	var clique []int32
	var size int32
	gather := func(variables []int32) {
		for _, i := range variables {
			if v := &q.nodes[i]; v.weight > 0 && v.stamp != q.step {
				v.stamp, size, clique = q.step, size+v.weight, append(clique, i)
				q.remove(i)
			}
		}
	}
	gather(p.variables)
	for _, e := range p.elements {
		gather(q.nodes[e].variables)
		q.nodes[e].variables, q.nodes[e].degree = nil, -1
	}
	p.variables, p.elements, p.degree = clique, nil, size

	for _, i := range clique {
		for _, k := range q.nodes[i].elements {
			e := &q.nodes[k]
			if e.stamp != q.step {
				e.stamp, e.outside = q.step, e.degree
			}
			e.outside -= q.nodes[i].weight
		}
	}
	for _, i := range clique {
		q.prune(&q.nodes[i], pivot)
	}
	q.merge(clique)
	for _, i := range clique {
		if v := &q.nodes[i]; v.weight > 0 {
			v.degree = min(v.degree+size, q.left) - v.weight
			q.insert(i)
		}
	}
}

// prune drops from v what the new element covers, and bounds v's degree outside it.
func (q *quotient) prune(v *node, pivot int32) {
	var degree int
	v.hash = 0
	elements, variables := v.elements[:0], v.variables[:0]
	for _, k := range v.elements {
		if e := &q.nodes[k]; e.degree >= 0 && e.outside > 0 {
			elements, degree, v.hash = append(elements, k), degree+int(e.outside), v.hash+k
		} else {
			e.variables, e.degree = nil, -1
		}
	}
	for _, j := range v.variables {
		if u := &q.nodes[j]; u.weight > 0 && u.stamp != q.step {
			variables, degree, v.hash = append(variables, j), degree+int(u.weight), v.hash+j
		}
	}
	v.elements, v.variables, v.degree = append(elements, pivot), variables, int32(min(degree, int(v.degree)))
}

// merge joins the variables that have the same neighbours. Lists keep their
// order as they are pruned, so equal sets are equal lists.
func (q *quotient) merge(clique []int32) {
	slices.SortFunc(clique, func(a, b int32) int { return cmp.Or(cmp.Compare(q.nodes[a].hash, q.nodes[b].hash), cmp.Compare(a, b)) })
	for k, i := range clique {
		v := &q.nodes[i]
		for _, j := range clique[k+1:] {
			u := &q.nodes[j]
			if v.weight == 0 || u.hash != v.hash {
				break
			}
			if u.weight > 0 && slices.Equal(u.elements, v.elements) && slices.Equal(u.variables, v.variables) {
				v.weight, u.weight, u.elements, u.variables = v.weight+u.weight, 0, nil, nil
				q.nodes[v.last].follower, v.last = j, u.last
			}
		}
	}
}
