// SPDX-License-Identifier: GPL-2.0-or-later
// The plugin's entry points, for QGIS itself and for the Python loader, and all that it registers.
#include "fill/fill.h"
#include "forms/add_dialog.h"
#include "forms/fill_widget.h"
#include "ogr_driver/qgis_host.h"
#include "processing/algorithm.h"

#define FRACTMAP_EXPORT extern "C" __attribute__((visibility("default")))

namespace fractmap::shim
{
namespace
{

const QString NAME = "Fractmap", CATEGORY = "Vector", RELEASE = fm_version(), ICON_PATH = ICON;
const QString DESCRIPTION = "Marsh, cross-bedding, point and fractal fills; fractal outlines and terrain";

constexpr int MESSAGE_SECONDS = 8;

// QGIS shows no error from a read, so the FRACTMAP driver's are passed to the log.
constexpr qgis::Listener DRIVER_LISTENER = {
    [](const char *message) { QgsMessageLog::logMessage(message, LOG_TAG, Qgis::Warning); }};

// Where the plugin may lie when QGIS itself has loaded it.
QStringList pluginFolders()
{
    QStringList folders = QgsSettings().value("plugins/searchPathsForPlugins").toStringList();
    folders << QgsApplication::pluginPath();
    return folders;
}

// GDAL's plugins, if GDAL has not found them and they lie beside this one, as in a build or a profile.
void registerDrivers(const QDir &folder)
{
    const struct {
        const char *driver, *file, *entry;
    } plugins[] = {{"FRACTMAP", "ogr_FRACTMAP.so", "RegisterOGRFRACTMAP"},
                   {"FFC", "gdal_FFC.so", "GDALRegister_FFC"}};
    for (const auto &plugin : plugins) {
        for (const QString place : {"gdalplugins/", "../gdalplugins/"}) {
            const QString path = folder.filePath(place + plugin.file);
            if (GDALGetDriverByName(plugin.driver) || !QFile::exists(path))
                continue;
            if (const QFunctionPointer entry = QLibrary::resolve(path, plugin.entry))
                entry();
        }
    }
}

// QGIS reads its style library before it starts plugins, and drops the symbol layers that it does not know.
// The library's file still has them.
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

// The Browser learns GDAL's file types before plugins load, so it may have missed ours.
struct BrowserFiles final : QgsDataItemProvider {
    QString name() override { return NAME; }
    api::BrowserCapabilities capabilities() const override { return api::FILE_CAPABILITY; }

    QgsDataItem *createDataItem(const QString &path, QgsDataItem *parent) override
    {
        const QFileInfo file(path);
        if (!QStringList{"fractmap", "fmc"}.contains(file.suffix().toLower()))
            return nullptr;
        return new QgsLayerItem(parent, file.fileName(), path, path, Qgis::BrowserLayerType::Vector, "ogr");
    }
};

class Plugin final : public QgisPlugin
{
  public:
    // `desktop` is NULL where there is none. The plugin's library lies in one of `places`.
    Plugin(QgisInterface *desktop, QStringList places)
        : QgisPlugin(NAME, DESCRIPTION, CATEGORY, RELEASE, UI), host(desktop), folders(std::move(places))
    {
    }

    void initGui() override;
    void unload() override;

  private:
    void addToDesktop();
    void showMessage(const QString &message, Qgis::MessageLevel level);

    QgisInterface *host;
    QStringList folders;
    QPointer<QgsProcessingProvider> provider;
    QgsDataItemProvider *browserFiles = nullptr;
    std::unique_ptr<QAction> action;
    QPointer<AddDialog> dialog;
    QPointer<QgsMessageBarItem> shownMessage;
};

void Plugin::initGui()
{
    // QGIS and the loader may both start the plugin. The second does nothing.
    if (QgsApplication::processingRegistry()->providerById("fractmap"))
        return;
    for (const QDir folder : std::as_const(folders))
        if (!folder.entryList({"*fractmap.*"}, QDir::Files).isEmpty())
            registerDrivers(folder);
    qgis::listen(DRIVER_LISTENER);
    QgsSymbolLayerRegistry *types = QgsApplication::symbolLayerRegistry();
    if (!types->symbolLayerMetadata(Fill::TYPE)) {
        types->addSymbolLayerType(new QgsSymbolLayerMetadata(Fill::TYPE, "Fractmap fill",
                                                             Qgis::SymbolType::Fill, Fill::create, nullptr,
                                                             Fill::resolvePaths, createFillWidget));
        restoreLibrarySymbols();
    }
    provider = createProvider();
    QgsApplication::processingRegistry()->addProvider(provider);
    if (host)
        addToDesktop();
}

void Plugin::addToDesktop()
{
    if (!QgsProviderRegistry::instance()->fileVectorFilters().contains("*.fractmap")) {
        browserFiles = new BrowserFiles;
        QgsApplication::dataItemProviderRegistry()->addProvider(browserFiles);
    }
    action = std::make_unique<QAction>(QIcon(ICON), "Add Pattern Layer…");
    action->setObjectName("FractmapAddPatternLayer");
    QObject::connect(action.get(), &QAction::triggered, [this] {
        dialog = new AddDialog(*host);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->open();
    });
    host->insertAddLayerAction(action.get());
    host->addPluginToVectorMenu(NAME, action.get());
    host->addVectorToolBarIcon(action.get());
    // Fills and the FRACTMAP driver write to the log, from whichever thread draws them.
    QObject::connect(
        QgsApplication::messageLog(),
        qOverload<const QString &, const QString &, Qgis::MessageLevel>(&QgsMessageLog::messageReceived),
        action.get(), [this](const QString &message, const QString &tag, Qgis::MessageLevel level) {
            if (tag == LOG_TAG && level != Qgis::Info)
                showMessage(message, level);
        });
}

// In place of the one before, since every pan may bring it again.
void Plugin::showMessage(const QString &message, Qgis::MessageLevel level)
{
    if (shownMessage)
        host->messageBar()->popWidget(shownMessage);
    shownMessage = new QgsMessageBarItem(NAME, message.toHtmlEscaped(), level, MESSAGE_SECONDS);
    host->messageBar()->pushItem(shownMessage);
}

void Plugin::unload()
{
    if (!provider)
        return;
    delete dialog;
    if (action) {
        host->removeAddLayerAction(action.get());
        host->removePluginVectorMenu(NAME, action.get());
        host->removeVectorToolBarIcon(action.get());
        action.reset();
    }
    if (browserFiles)
        QgsApplication::dataItemProviderRegistry()->removeProvider(std::exchange(browserFiles, nullptr));
    QgsApplication::processingRegistry()->removeProvider(provider);
    // While the project has fills their type stays, or copying a style would drop them.
    const QVector<QgsVectorLayer *> layers = QgsProject::instance()->layers<QgsVectorLayer *>();
    QgsSymbolLayerRegistry *types = QgsApplication::symbolLayerRegistry();
    if (std::all_of(layers.begin(), layers.end(),
                    [](QgsVectorLayer *layer) { return fillsOf(*layer).isEmpty(); }))
        types->removeSymbolLayerType(types->symbolLayerMetadata(Fill::TYPE));
}

} // namespace
} // namespace fractmap::shim

namespace shim = fractmap::shim;

FRACTMAP_EXPORT QgisPlugin *classFactory(QgisInterface *qgis)
{
    return new shim::Plugin(qgis, shim::pluginFolders());
}

FRACTMAP_EXPORT void unload(QgisPlugin *plugin)
{
    delete plugin;
}

FRACTMAP_EXPORT int type()
{
    return QgisPlugin::UI;
}

FRACTMAP_EXPORT const QString *name()
{
    return &shim::NAME;
}

FRACTMAP_EXPORT const QString *description()
{
    return &shim::DESCRIPTION;
}

FRACTMAP_EXPORT const QString *category()
{
    return &shim::CATEGORY;
}

FRACTMAP_EXPORT const QString *version()
{
    return &shim::RELEASE;
}

FRACTMAP_EXPORT const QString *icon()
{
    return &shim::ICON_PATH;
}

// For the loader, which cannot call virtual functions.
FRACTMAP_EXPORT QgisPlugin *fractmap_start(QgisInterface *qgis, const char *folder)
{
    QgisPlugin *plugin = new shim::Plugin(qgis, {QFile::decodeName(folder)});
    plugin->initGui();
    return plugin;
}

FRACTMAP_EXPORT void fractmap_stop(QgisPlugin *plugin)
{
    plugin->unload();
    unload(plugin);
}
