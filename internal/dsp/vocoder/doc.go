// Package vocoder makes a sound longer or shorter in the frequency domain, and keeps its pitch.
//
// A [Source] is a recording or a delay line. A [Course] moves a head through it at any
// pace, or holds it still. Two stretchers turn what lies under the head into sound:
// [Clean] changes it as little as it can, and [Smooth] makes a wash of it. Both
// turn the phases of all channels alike, which keeps the stereo image.
//
// Only the functions named New allocate.
package vocoder
