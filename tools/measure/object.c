#include "measure/object.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "io/process.h"

typedef struct {
    char *bytes;
    size_t size;
    const Elf64_Shdr *sections;
    size_t section_count, text;
} Elf;

KernelFunction *function_at(const char *address)
{
    KernelFunction *function;
    memcpy(&function, &address, sizeof address);
    return function;
}

const char *function_address(KernelFunction *function)
{
    const char *address;
    memcpy(&address, &function, sizeof address);
    return address;
}

/* An Output would wait for the disk. */
void object_write_source(const char *path, const Text *source)
{
    FILE *file = fopen(path, "we");
    if (!file || fwrite(text_string(source), 1, source->length, file) != source->length ||
        fclose(file) != 0)
        fail_at((Place){path, 0}, "cannot write: %s (free some space, or set TMPDIR)",
                strerror(errno));
}

void object_check_room(const char *message, const char *object)
{
    if (strstr(message, "No space left on device"))
        fail("the assembler has no room for %s (free some space, or set TMPDIR)", object);
}

pid_t object_start_assembler(const char *source, const char *object, const char *errors)
{
    const char *assembler = getenv("AS");
    const char *const argv[] = {assembler && *assembler ? assembler : "as", "-o", object, source,
                                NULL};
    return process_start(argv, (Streams){.errors = errors}, "binutils");
}

static const char *section_bytes(const Elf *elf, size_t section)
{
    return elf->bytes + elf->sections[section].sh_offset;
}

/* The file comes from the assembler, so only its kind is checked. */
static Elf elf_open(const char *path)
{
    struct stat status;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || fstat(fd, &status) != 0)
        fail("cannot read the assembler's output: %s", strerror(errno));
    Elf elf = {mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0),
               (size_t)status.st_size};
    close(fd);
    if (elf.bytes == MAP_FAILED || elf.size < sizeof(Elf64_Ehdr) ||
        memcmp(elf.bytes, ELFMAG, SELFMAG) != 0 || elf.bytes[EI_CLASS] != ELFCLASS64)
        fail("the assembler wrote no 64-bit ELF file (set AS to the GNU assembler)");
    const Elf64_Ehdr *header = (const void *)elf.bytes;
    elf.sections = (const void *)(elf.bytes + header->e_shoff);
    elf.section_count = header->e_shnum;
    for (size_t i = 0; i < elf.section_count; i++)
        if (!strcmp(section_bytes(&elf, header->e_shstrndx) + elf.sections[i].sh_name, ".text"))
            elf.text = i;
    return elf;
}

static bool needs_relocation(const Elf *elf)
{
    for (size_t i = 0; i < elf->section_count; i++)
        if (elf->sections[i].sh_type == SHT_RELA && elf->sections[i].sh_info == elf->text)
            return true;
    return false;
}

Object object_reserve(size_t size)
{
    void *text = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (text == MAP_FAILED)
        fail("cannot load the kernels: %s", strerror(errno));
    madvise(text, size, MADV_HUGEPAGE); /* fewer page faults, and a quicker fork */
    return (Object){text, size};
}

void object_seal(Object *object, size_t used)
{
    if (mprotect(object->text, object->size, PROT_READ | PROT_EXEC) != 0)
        fail("this system does not let kernels run from memory: %s", strerror(errno));
    __builtin___clear_cache((char *)object->text, (char *)object->text + used);
}

static Object load_text(const Elf *elf)
{
    Object object = object_reserve(elf->sections[elf->text].sh_size);
    memcpy(object.text, section_bytes(elf, elf->text), object.size);
    object_seal(&object, object.size);
    return object;
}

static void find_entries(const Elf *elf, size_t table, const Object *object,
                         KernelFunction **entries, size_t count)
{
    const Elf64_Sym *symbols = (const void *)section_bytes(elf, table);
    const char *names = section_bytes(elf, elf->sections[table].sh_link);
    for (size_t i = 0; i < elf->sections[table].sh_size / sizeof *symbols; i++) {
        const char *name = names + symbols[i].st_name;
        if (symbols[i].st_shndx != elf->text || !starts_with(name, KERNEL_SYMBOL))
            continue;
        size_t number = strtoul(name + strlen(KERNEL_SYMBOL), NULL, 10);
        const char *code = (const char *)object->text + symbols[i].st_value;
        if (number < count)
            entries[number] = function_at(code);
    }
}

bool object_load(Object *object, const char *path, KernelFunction **entries, size_t count)
{
    Elf elf = elf_open(path);
    bool usable = !needs_relocation(&elf);
    if (usable)
        *object = load_text(&elf);
    for (size_t i = 0; usable && i < elf.section_count; i++)
        if (elf.sections[i].sh_type == SHT_SYMTAB)
            find_entries(&elf, i, object, entries, count);
    munmap(elf.bytes, elf.size);
    return usable;
}

void object_unload(Object *object)
{
    munmap(object->text, object->size);
}
