package chaos

import "golang.org/x/sys/unix"

// preferHugePages spares a large grid most of its page faults and address
// translations, where Linux gives huge pages only on request.
func preferHugePages(cells []uint8) {
	const hugePage = 2 << 20
	if len(cells) >= 2*hugePage {
		_ = unix.Madvise(cells, unix.MADV_HUGEPAGE) // a refusal costs only speed
	}
}
