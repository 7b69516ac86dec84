package memory

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

func available() float64 { return min(physical(), jobLimit()) }

func physical() float64 {
	var status struct { // MEMORYSTATUSEX
		length, load uint32
		physical     uint64
		_            [6]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		return float64(status.physical)
	}
	return 4 << 30
}

// jobLimit is that of the process's job object, by which containers and schedulers limit memory.
func jobLimit() float64 {
	var job windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limit := math.Inf(1)
	if windows.QueryInformationJobObject(0, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&job)), uint32(unsafe.Sizeof(job)), nil) != nil {
		return limit
	}
	if job.BasicLimitInformation.LimitFlags&windows.JOB_OBJECT_LIMIT_JOB_MEMORY != 0 {
		limit = float64(job.JobMemoryLimit)
	}
	if job.BasicLimitInformation.LimitFlags&windows.JOB_OBJECT_LIMIT_PROCESS_MEMORY != 0 {
		limit = min(limit, float64(job.ProcessMemoryLimit))
	}
	return limit
}
