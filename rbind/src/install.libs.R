# R runs this in src/ to install what was compiled.
install <- function(files, folder) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(files, folder, overwrite = TRUE))
}
install(Sys.glob(c(paste0("*", SHLIB_EXT), "symbols.rds")), file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH)))
install(Sys.glob("go/*"), file.path(R_PACKAGE_DIR, "lib"))
