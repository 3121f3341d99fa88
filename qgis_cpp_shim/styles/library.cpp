// SPDX-License-Identifier: GPL-2.0-or-later
#include "styles/library.h"

#include "fill/fill.h"

namespace fractmap::shim
{
namespace
{

QString nameInLibrary(const Preset &preset)
{
    const QList<Preset> &all = builtInPresets();
    const bool unique = std::count_if(all.begin(), all.end(),
                                      [&](const Preset &other) { return other.title == preset.title; }) == 1;
    return preset.title + (unique ? " (Fractmap)" : " (Fractmap " + preset.name + ")");
}

} // namespace

bool isLandCover(const Preset &preset)
{
    for (const char *tag : {"land cover", "wetland", "vegetation", "farmland", "bare ground"})
        if (preset.tags.contains(tag) && !preset.tags.contains("orienteering"))
            return true;
    return false;
}

QStringList tagsOf(const Preset &preset)
{
    QStringList tags;
    for (const QString &tag : preset.tags)
        tags << translated(tag);
    if (isLandCover(preset))
        tags << QObject::tr("land cover");
    tags.removeDuplicates();
    return tags;
}

void restoreLibrarySymbols()
{
    QgsStyle &library = *QgsStyle::defaultStyle(), stored;
    const QString file = QgsApplication::userStylePath();
    if (!QFile::exists(file) || !stored.load(file))
        return;
    for (const QString &name : stored.symbolNames()) {
        std::unique_ptr<QgsSymbol> symbol(stored.symbol(name));
        if (!symbol || fillsOf(*symbol).isEmpty())
            continue;
        // A symbol that had no other layer was dropped altogether.
        const bool listed = library.symbolRef(name);
        library.addSymbol(name, symbol.release());
        if (listed)
            emit library.entityChanged(QgsStyle::SymbolEntity, name);
        else
            emit library.entityAdded(QgsStyle::SymbolEntity, name);
    }
}

// By way of a file, since only an import writes many symbols in one transaction.
void addReadyMadeSymbols()
{
    QgsStyle &library = *QgsStyle::defaultStyle();
    QDomDocument document;
    QDomElement root = document.createElement("qgis_style"), symbols = document.createElement("symbols");
    root.setAttribute("version", 2);
    document.appendChild(root).appendChild(symbols);
    for (const Preset &preset : builtInPresets()) {
        const QString name = nameInLibrary(preset);
        if (library.symbolRef(name))
            continue;
        const QgsFillSymbol symbol({fillOf(preset).release()});
        QDomElement entry = QgsSymbolLayerUtils::saveSymbol(name, &symbol, document, {});
        entry.setAttribute("tags", (tagsOf(preset) << "Fractmap").join(','));
        symbols.appendChild(entry);
    }
    QTemporaryFile file;
    if (symbols.hasChildNodes() && !(file.open() && file.write(document.toByteArray()) > 0 && file.flush() &&
                                     library.importXml(file.fileName())))
        QgsMessageLog::logMessage(QObject::tr("the ready-made styles cannot be added to the style library"),
                                  LOG_TAG, Qgis::Info);
}

} // namespace fractmap::shim
