// Package symlinks follows the symbolic links of an archive as a file system would.
//
// Start at [New] and [Set.Resolve].
package symlinks

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
)

// These are Linux's limits.
const (
	maxHops = 40
	maxPath = 4096
)

// Why a link leads nowhere.
var (
	ErrLoop    = errors.New("loops, or leads too far")
	ErrOutside = errors.New("leaves the archive")
)

// Set holds links. Each is followed once, so that resolving takes time in
// proportion to the length of all names and targets.
type Set struct{ root node }

// node is a link, or a folder on the way to one.
type node struct {
	parent   *node
	path     string
	children map[string]*node

	target    string
	following bool
	result    *place
}

// place is a node, and the names below it that hold no link.
type place struct {
	node  *node
	below []byte // each with a slash before it
	hops  int
}

// New takes the targets by the links' clean, relative paths.
func New(targets map[string]string) *Set {
	s := &Set{}
	for link, target := range targets {
		s.add(link).target = target
	}

	return s
}

func (s *Set) add(link string) *node {
	n := &s.root
	end := -1
	for name := range strings.SplitSeq(link, "/") {
		end += 1 + len(name)
		if n.children == nil {
			n.children = map[string]*node{}
		}
		if n.children[name] == nil {
			n.children[name] = &node{parent: n, path: link[:end]}
		}
		n = n.children[name]
	}

	return n
}

// Resolve returns the path that name leads to, which need not exist.
func (s *Set) Resolve(name string) (string, error) {
	end, err := walk(place{node: &s.root}, name, 0)
	if err != nil {
		return "", err
	}

	return strings.TrimPrefix(end.node.path+string(end.below), "/"), nil
}

func walk(at place, way string, depth int) (place, error) {
	for name := range strings.SplitSeq(way, "/") {
		staysInPlace := name == "" || name == "."
		if staysInPlace {
			continue
		}

		child := at.node.children[name]
		switch {
		case name == ".." && len(at.below) > 0:
			at.below = at.below[:bytes.LastIndexByte(at.below, '/')]
		case name == ".." && at.node.parent == nil:
			return at, ErrOutside
		case name == "..":
			at.node = at.node.parent
		case child == nil || len(at.below) > 0:
			at.below = append(at.below, '/')
			at.below = append(at.below, name...)
		case child.target == "":
			at.node = child
		default:
			end, err := child.follow(depth + 1)
			at = place{node: end.node, below: slices.Clone(end.below), hops: at.hops + end.hops}
			if err != nil || at.hops > maxHops || len(at.below) > maxPath {
				return at, cmp.Or(err, ErrLoop)
			}
		}
	}

	return at, nil
}

func (n *node) follow(depth int) (place, error) {
	switch {
	case n.result != nil:
		return *n.result, nil
	case n.following || depth > maxHops:
		return place{}, ErrLoop
	case strings.HasPrefix(n.target, "/"):
		return place{}, ErrOutside
	}

	n.following = true
	end, err := walk(place{node: n.parent, hops: 1}, n.target, depth)
	n.following = false
	if err == nil {
		n.result = &end
	}

	return end, err
}
