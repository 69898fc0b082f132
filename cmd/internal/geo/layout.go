package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

// width is that of a map, in the units of its paths. A page shows it at about half as many pixels.
const width = 1600

// layOut projects the regions, with outlying ones in frames under the others, and makes their paths.
func (a *Atlas) layOut() {
	const gap, insetHeight, tallest = 16, 240, 1200
	a.turn()
	frames := a.frames()
	side := min(insetHeight*1.4, float64(width)/float64(max(len(frames)-1, 1))-gap)
	for k, frame := range frames {
		room := orb.Bound{Min: orb.Point{gap, gap}, Max: orb.Point{width - gap, tallest}}
		if k > 0 {
			left, top := float64(k-1)*(side+gap)+gap/2, a.height
			a.insets = append(a.insets, orb.Bound{Min: orb.Point{left, top}, Max: orb.Point{left + side, top + insetHeight}})
			room = a.insets[k-1].Pad(-gap)
		}
		if bottom := a.place(frame, room, k > 0); k == 0 {
			a.height = bottom + gap
		}
	}
	if len(a.insets) > 0 {
		a.height += insetHeight + gap
	}
}

// turn shifts longitudes by whole turns, so that the widest stretch without land lies outside the map. Regions on both
// sides of the date line then lie together.
func (a *Atlas) turn() {
	const leastGap = 10 // degrees; a map without such a gap is of the world
	var land [360]bool
	for _, r := range a.regions {
		for _, polygon := range r.outline {
			for _, p := range polygon[0] {
				land[int(p.Lon()+720)%360] = true
			}
		}
	}
	west, widest, run := 180, leastGap, 0
	for degree := range 2 * 360 {
		if !land[degree%360] {
			run++
			continue
		} else if run > widest {
			west, widest = (degree-run/2)%360, run
		}
		run = 0
	}
	for _, r := range a.regions {
		for _, polygon := range r.outline {
			shift := 360 * math.Ceil((float64(west)-polygon.Bound().Center().Lon())/360)
			if b := polygon.Bound(); b.Max.Lon()-b.Min.Lon() > 180 && widest > leastGap && !isDense(polygon) {
				project.Polygon(polygon, func(p orb.Point) orb.Point { // It crosses the date line itself.
					return orb.Point{p.Lon() + 360*math.Ceil((float64(west)-p.Lon())/360), p.Lat()}
				})
			} else {
				project.Polygon(polygon, func(p orb.Point) orb.Point { return orb.Point{p.Lon() + shift, p.Lat()} })
			}
		}
	}
}

// isDense reports whether no edge of a polygon spans half the globe, so that it is truly as wide as its points are.
func isDense(polygon orb.Polygon) bool {
	for i := 1; i < len(polygon[0]); i++ {
		if math.Abs(polygon[0][i].Lon()-polygon[0][i-1].Lon()) > 180 {
			return false
		}
	}
	return true
}

// A frame is regions that are drawn to one scale.
type frame struct {
	regions []int
	bound   orb.Bound // of their largest parts
}

func area(b orb.Bound) float64 { return (b.Max[0] - b.Min[0]) * (b.Max[1] - b.Min[1]) }

func size(b orb.Bound) float64 { return max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) }

func (f *frame) add(other frame) {
	f.regions, f.bound = append(f.regions, other.regions...), f.bound.Union(other.bound)
}

// frames returns the main frame, and then those of outlying regions. A group of regions lies out if a stretch of sea
// parts it from the others, and it would enlarge their frame by over a fifth.
func (a *Atlas) frames() []frame {
	const gapShare, mostGrowth, mostInsets = 0.06, 1.2, 6
	groups := make([]frame, len(a.regions))
	for i, r := range a.regions {
		largest := slices.MaxFunc(r.outline,
			func(p, q orb.Polygon) int { return cmp.Compare(area(p.Bound()), area(q.Bound())) })
		groups[i] = frame{[]int{i}, largest.Bound()}
	}
	gap := gapShare * coreSize(groups)
	for n := 0; n != len(groups); {
		var joined []frame
		for _, g := range groups {
			near := func(other frame) bool { return other.bound.Pad(gap).Intersects(g.bound) }
			if i := slices.IndexFunc(joined, near); i >= 0 {
				joined[i].add(g)
			} else {
				joined = append(joined, g)
			}
		}
		n, groups = len(groups), joined
	}
	slices.SortStableFunc(groups, func(f, g frame) int { return cmp.Compare(len(g.regions), len(f.regions)) })
	frames, outlying := groups[:1:1], 0
	for _, g := range groups[1:] {
		if area(frames[0].bound.Union(g.bound)) <= mostGrowth*area(frames[0].bound) {
			frames[0].add(g)
		} else {
			frames, outlying = append(frames, g), outlying+len(g.regions)
		}
	}
	if len(frames) > 1+mostInsets || 3*outlying > len(a.regions) { // The map is of an archipelago, or of the world.
		for _, f := range frames[1:] {
			frames[0].add(f)
		}
		return frames[:1]
	}
	return frames
}

// coreSize returns the extent of the middle four fifths of some regions.
func coreSize(regions []frame) (extent float64) {
	for axis := range 2 {
		var lows, highs []float64
		for _, r := range regions {
			lows, highs = append(lows, r.bound.Min[axis]), append(highs, r.bound.Max[axis])
		}
		slices.Sort(lows)
		slices.Sort(highs)
		extent = max(extent, highs[len(highs)-1-len(highs)/10]-lows[len(lows)/10])
	}
	return extent
}

// projection returns Albers' equal-area conic for a frame. For one as wide as the world, it returns plain degrees.
func projection(b orb.Bound) orb.Projection {
	const world, radians, leastCone = 200, math.Pi / 180, 0.01
	if size(b) > world {
		return func(p orb.Point) orb.Point { return p }
	}
	sixth := (b.Max.Lat() - b.Min.Lat()) / 6
	south, north := math.Sin((b.Min.Lat()+sixth)*radians), math.Sin((b.Max.Lat()-sixth)*radians)
	cone := math.Copysign(max(math.Abs(south+north)/2, leastCone), south+north)
	return func(p orb.Point) orb.Point {
		radius := math.Sqrt(max(1-south*south+2*cone*(south-math.Sin(p.Lat()*radians)), 0)) / cone
		sin, cos := math.Sincos(cone * (p.Lon() - b.Center().Lon()) * radians)
		return orb.Point{radius * sin, -radius * cos}
	}
}

// place fits a frame into some room on the page, and returns its lower edge. It leaves out the parts of a region that
// lie far from the frame, such as a country's overseas islands.
func (a *Atlas) place(f frame, room orb.Bound, centred bool) (bottom float64) {
	reach, flat := f.bound.Pad(size(f.bound)*max(0.1, 3/float64(len(f.regions)))), projection(f.bound)
	var extent orb.Bound
	for k, i := range f.regions {
		r := &a.regions[i]
		r.outline = slices.DeleteFunc(r.outline, func(p orb.Polygon) bool { return !reach.Intersects(p.Bound()) })
		if b := project.MultiPolygon(r.outline, flat).Bound(); k == 0 {
			extent = b
		} else {
			extent = extent.Union(b)
		}
	}
	const least = 1e-12
	across, down := max(extent.Max[0]-extent.Min[0], least), max(extent.Max[1]-extent.Min[1], least)
	scale := min((room.Max[0]-room.Min[0])/across, (room.Max[1]-room.Min[1])/down)
	left := room.Center()[0] - scale*across/2
	if centred {
		room.Min[1] = room.Center()[1] - scale*down/2
	}
	for _, i := range f.regions {
		r := &a.regions[i]
		r.path, r.outline = pathOf(project.MultiPolygon(r.outline, func(p orb.Point) orb.Point {
			return orb.Point{left + scale*(p[0]-extent.Min[0]), room.Min[1] + scale*(extent.Max[1]-p[1])}
		}), len(a.regions)), nil
	}
	return room.Min[1] + scale*down
}
