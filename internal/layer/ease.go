package layer

// Ease bends a fade's progress, from 0 to 1, into a gain that leaves and arrives without a corner.
func Ease(progress float32) float32 { return progress * progress * (3 - 2*progress) }
