package arrange

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// A pairing ties the nodes of an added clip to those of the document. Each partner is
// turned in the world as basis · its source · offset, and stands at basis · its source's place.
type pairing struct {
	// own are the document's nodes, and to those with the lengths that were found to fit.
	own, to, from []anim.Node
	clip          *anim.Clip
	// partner gives each source node's, or -1, and above its nearest ancestor that has one.
	partner, above []int
	// order has the source nodes that have partners and that the clip moves, parents first.
	order []int

	scale   float64
	basis   space.Quat
	offsets []space.Quat

	restFrom, restTo *skeleton.Rig
}

// plainName is a name without its namespace, and without what formats must replace.
func plainName(name string) string {
	name = name[strings.LastIndexAny(name, ":|")+1:]
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("{}#_.", r) {
			return -1
		}
		return r
	}, strings.TrimPrefix(name, "mixamorig"))
}

func depthOf(nodes []anim.Node, node int) (depth int) {
	for ; node >= 0; node = nodes[node].Parent {
		depth++
	}
	return depth
}

// matchNames pairs nodes by their whole names, and then by their plain ones. Namesakes
// pair in the order of their files, the deepest with the deepest.
func matchNames(to, from []anim.Node) []int {
	partner, taken := slices.Repeat([]int{-1}, len(from)), make([]bool, len(to))
	for _, spell := range []func(string) string{func(name string) string { return name }, plainName} {
		named := map[string][]int{}
		for i := range to {
			if name := spell(to[i].Name); !taken[i] && name != "" {
				named[name] = append(named[name], i)
			}
		}
		for i := range from {
			candidates := named[spell(from[i].Name)]
			if partner[i] >= 0 || len(candidates) == 0 {
				continue
			}
			// A mesh often has the name of the joint that carries it.
			n := max(0, slices.IndexFunc(candidates, func(c int) bool {
				return to[c].Parent >= 0 && from[i].Parent >= 0 && plainName(to[to[c].Parent].Name) == plainName(from[from[i].Parent].Name)
			}))
			partner[i], taken[candidates[n]] = candidates[n], true
			named[spell(from[i].Name)] = slices.Delete(candidates, n, n+1)
		}
	}
	return partner
}

const noRetargeting = "Taper does not retarget, so export the motion on this skeleton"

// pair finds how a clip of one document plays on another's nodes, or says how their shapes differ.
func pair(doc, from *anim.Document, clip *anim.Clip) (*pairing, error) {
	p := &pairing{own: doc.Nodes, to: doc.Nodes, from: slices.Clone(from.Nodes), clip: clip, partner: matchNames(doc.Nodes, from.Nodes), scale: 1, basis: space.NoRotation}
	if own, other := original.UnitOf(doc), original.UnitOf(from); own > 0 && other > 0 {
		p.scale = other / own
	}
	rig, driven := skeleton.NewRig(p.from, clip), make([]bool, len(p.from))
	for i := range clip.Channels {
		if c := &clip.Channels[i]; poses.IsTransform(c) {
			driven[c.Node] = true
		}
	}
	p.above, p.offsets = slices.Repeat([]int{-1}, len(p.from)), slices.Repeat([]space.Quat{space.NoRotation}, len(p.from))
	paired := make([]bool, len(p.to))
	for i := range p.from {
		if p.partner[i] >= 0 && rig.Moves(i) && (driven[i] || !p.from[i].Control) {
			p.order, paired[p.partner[i]] = append(p.order, i), true
		}
	}
	slices.SortStableFunc(p.order, func(a, b int) int { return depthOf(p.from, a) - depthOf(p.from, b) })
	for _, i := range p.order {
		above, own := p.from[i].Parent, p.to[p.partner[i]].Parent
		for ; above >= 0 && (p.partner[above] < 0 || !paired[p.partner[above]]); above = p.from[above].Parent {
		}
		for ; own >= 0 && !paired[own]; own = p.to[own].Parent {
		}
		if p.above[i] = above; above >= 0 && p.partner[above] != own || above < 0 && own >= 0 {
			return nil, fmt.Errorf("the skeletons differ: %q hangs from %s there, and from %s here; %s", p.from[i].Name, nameOf(p.from, above), nameOf(p.to, own), noRetargeting)
		}
	}
	// A character's own clips may hold its bones at other lengths than its nodes do.
	err := p.fit()
	for i := 0; i < len(doc.Clips) && err != nil && doc.Clips[i].Source != nil; i++ {
		held := *p
		held.to, held.basis = heldBy(doc.Nodes, &doc.Clips[i]), space.NoRotation
		if held.fit() == nil {
			return &held, nil
		}
	}
	return p, err
}

// heldBy returns nodes with the translations at which a clip starts.
func heldBy(nodes []anim.Node, clip *anim.Clip) []anim.Node {
	nodes = slices.Clone(nodes)
	for i := range clip.Channels {
		if c := &clip.Channels[i]; poses.IsTransform(c) && c.Property == anim.Translation {
			nodes[c.Node].Translation = [3]float64{float64(c.Value(0)[0]), float64(c.Value(0)[1]), float64(c.Value(0)[2])}
		}
	}
	return nodes
}

func nameOf(nodes []anim.Node, node int) string {
	if node < 0 {
		return "nothing that moves"
	}
	return strconv.Quote(nodes[node].Name)
}

// A bone is the way from a joint to its child, in the world at rest, in each skeleton.
type bone struct {
	node     int
	from, to space.Vec
}

// bones returns the links that keep their length in the clip. A link that has it only
// from a channel is given it at rest too.
func (p *pairing) bones() (bones []bone, from, to *skeleton.Rig) {
	slides := map[int]bool{}
	for i := range p.clip.Channels {
		if c := &p.clip.Channels[i]; poses.IsTransform(c) && c.Property == anim.Translation {
			first := c.Value(0)
			for k := range c.Times {
				slides[c.Node] = slides[c.Node] || space.Distance(c.Value(k), first) > 0.01*space.Distance(first, []float32{0, 0, 0})
			}
			if n := &p.from[c.Node]; !slides[c.Node] && n.Translation == [3]float64{} {
				n.Translation = [3]float64{float64(first[0]), float64(first[1]), float64(first[2])}
			}
		}
	}
	from, to = skeleton.NewRig(p.from, nil), skeleton.NewRig(p.to, nil)
	for _, i := range p.order {
		above, fixed := p.above[i], true
		for n := i; n != above; n = p.from[n].Parent {
			fixed = fixed && !slides[n]
		}
		if above >= 0 && fixed {
			bones = append(bones, bone{i, space.Vec(from.Position(i)).Sub(from.Position(above)), space.Vec(to.Position(p.partner[i])).Sub(to.Position(p.partner[above]))})
		}
	}
	return bones, from, to
}

// fit finds the scale, the basis and the offsets. Two skeletons of one shape have either
// the same axes at their joints, or the same rest pose.
func (p *pairing) fit() error {
	bones, from, to := p.bones()
	var ratios []float64
	longest := 0.0
	for _, b := range bones {
		longest = max(longest, b.to.Len())
	}
	for _, b := range bones {
		if b.to.Len() > 0.05*longest && b.from.Len() > 0 {
			ratios = append(ratios, b.to.Len()/b.from.Len())
		}
	}
	if slices.Sort(ratios); len(ratios) > 0 && math.Abs(ratios[len(ratios)/2]/p.scale-1) > 1e-4 {
		p.scale = ratios[len(ratios)/2]
	}
	// worst returns the bone that is furthest past what a bone may be off by, or nil.
	worst := func(miss func(b *bone) float64) (found *bone) {
		most := 1.0
		for i := range bones {
			if excess := miss(&bones[i]) / (0.02*bones[i].to.Len() + 0.01*longest); excess > most {
				found, most = &bones[i], excess
			}
		}
		return found
	}
	if b := worst(func(b *bone) float64 { return math.Abs(p.scale*b.from.Len() - b.to.Len()) }); b != nil {
		return fmt.Errorf("the skeletons differ: at one size, the bone from %s to %s is %.4g long there, and %.4g here; %s",
			nameOf(p.from, p.above[b.node]), nameOf(p.from, b.node), p.scale*b.from.Len(), b.to.Len(), noRetargeting)
	}
	if worst(func(b *bone) float64 {
		above := p.above[b.node]
		return space.Quat(from.Rotation(above)).Inverse().Rotate(b.from).Scale(p.scale).Sub(space.Quat(to.Rotation(p.partner[above])).Inverse().Rotate(b.to)).Len()
	}) == nil && p.leavesAgree(from, to) {
		return nil
	}
	turned := func(b *bone) float64 { return p.basis.Rotate(b.from).Scale(p.scale).Sub(b.to).Len() }
	if worst(turned) != nil {
		p.basis = bestTurn(bones)
	}
	if b := worst(turned); b != nil {
		return fmt.Errorf("the skeletons differ in both their joints' axes and their rest poses, most at the bone from %s to %s; %s",
			nameOf(p.from, p.above[b.node]), nameOf(p.from, b.node), noRetargeting)
	}
	for _, i := range p.order {
		p.offsets[i] = p.basis.Mul(from.Rotation(i)).Inverse().Mul(to.Rotation(p.partner[i]))
	}
	return nil
}

// leavesAgree reports false for a source with no turn anywhere at rest, as in BVH, that
// meets a skeleton with some. Bones do not show a twist about themselves, but that does.
func (p *pairing) leavesAgree(from, to *skeleton.Rig) bool {
	unturned := func(rig *skeleton.Rig, of func(int) int) bool {
		return !slices.ContainsFunc(p.order, func(i int) bool { return space.NoRotation.Angle(rig.Rotation(of(i))) > 1e-4 })
	}
	samePose := !slices.ContainsFunc(p.order, func(i int) bool {
		above := p.above[i]
		if above < 0 {
			return false
		}
		a, b := space.Vec(from.Position(i)).Sub(from.Position(above)).Scale(p.scale), space.Vec(to.Position(p.partner[i])).Sub(to.Position(p.partner[above]))
		return a.Len() > 0 && a.Sub(b).Len() > 0.02*b.Len()
	})
	return !samePose || unturned(from, func(i int) int { return i }) == unturned(to, func(i int) int { return p.partner[i] })
}

// bestTurn returns the rotation that takes the bones of one skeleton nearest to those of
// the other, by Horn's method.
func bestTurn(bones []bone) space.Quat {
	sum := mat.NewSymDense(4, nil)
	for _, b := range bones {
		cross, dot := b.from.Cross(b.to), b.from.Dot(b.to)
		sum.SetSym(3, 3, sum.At(3, 3)+dot)
		for i := range 3 {
			sum.SetSym(i, 3, sum.At(i, 3)+cross[i])
			for j := i; j < 3; j++ {
				sum.SetSym(i, j, sum.At(i, j)+b.from[i]*b.to[j]+b.from[j]*b.to[i])
			}
			sum.SetSym(i, i, sum.At(i, i)-dot)
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(sum, true) {
		return space.NoRotation
	}
	eigen.VectorsTo(&vectors)
	return space.QuatOf(mat.Col(nil, 3, &vectors)).Unit()
}
