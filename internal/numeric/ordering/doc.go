// Package ordering finds orders of elimination that keep a Cholesky factor sparse.
//
// Eliminating a row joins all its neighbours to each other, and the edges that
// this adds are the factor's fill. The least fill is too hard to find, so two
// heuristics are tried, and the factor of each is counted without being formed.
//
//	ordering.go    the graph, and the choice between the two
//	mindegree.go   approximate minimum degree, which suits irregular graphs
//	dissection.go  nested dissection, which suits grids and meshes
//	tree.go        an order's elimination tree, and the factor's column counts
//	size.go        what a factor costs, and limits on that
//	screen.go      judging the factor of XᵀX from X alone
package ordering
