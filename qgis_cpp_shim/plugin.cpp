// SPDX-License-Identifier: GPL-2.0-or-later
// The plugin's entry points, for QGIS itself and for the Python loader, and all that it registers.
#include "fill/fill.h"
#include "forms/add_dialog.h"
#include "forms/categorize_dialog.h"
#include "forms/fill_widget.h"
#include "forms/terrain_dialog.h"
#include "ogr_driver/qgis_host.h"
#include "processing/algorithm.h"
#include "styles/legend.h"
#include "styles/library.h"

#define FRACTMAP_EXPORT extern "C" Q_DECL_EXPORT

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
    } plugins[] = {{"FRACTMAP", "ogr_FRACTMAP", "RegisterOGRFRACTMAP"},
                   {"FFC", "gdal_FFC", "GDALRegister_FFC"}};
    for (const auto &plugin : plugins) {
        for (const QString place : {"gdalplugins/", "../gdalplugins/"}) {
            // Qt adds the system's own suffix.
            const QString path = folder.absoluteFilePath(place + plugin.file);
            if (GDALGetDriverByName(plugin.driver))
                continue;
            if (const QFunctionPointer entry = QLibrary::resolve(path, plugin.entry))
                entry();
        }
    }
}

// Qt finds the file for the user's language, such as fractmap_de.qm.
std::unique_ptr<QTranslator> installTranslation(QStringList folders)
{
    auto translator = std::make_unique<QTranslator>();
    for (const QDir folder : std::as_const(folders << QgsApplication::qgisSettingsDirPath()))
        if (translator->load("fractmap_" + QgsApplication::locale(), folder.filePath("i18n")))
            return QCoreApplication::installTranslator(translator.get()) ? std::move(translator) : nullptr;
    return nullptr;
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
    void removeFromDesktop();
    template <typename Dialog> QAction *makeAction(const char *name, const QString &text, const QIcon &icon);
    void showMessage(const QString &message, Qgis::MessageLevel level);

    QgisInterface *host;
    QStringList folders;
    QPointer<QgsProcessingProvider> provider;
    QgsDataItemProvider *browserFiles = nullptr;
    std::unique_ptr<QTranslator> translator;
    std::unique_ptr<QObject> owner; // of the actions and the connections
    QAction *addLayer = nullptr, *categorize = nullptr, *densify = nullptr;
    QPointer<QDialog> dialog;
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
    translator = installTranslation(folders);
    owner = std::make_unique<QObject>();
    provideLegends(*QgsProject::instance(), *owner);
    QgsSymbolLayerRegistry *types = QgsApplication::symbolLayerRegistry();
    if (!types->symbolLayerMetadata(Fill::TYPE)) {
        types->addSymbolLayerType(new QgsSymbolLayerMetadata(Fill::TYPE, QObject::tr("Fractmap fill"),
                                                             Qgis::SymbolType::Fill, Fill::create, nullptr,
                                                             Fill::resolvePaths, createFillWidget));
        restoreLibrarySymbols();
    }
    provider = createProvider();
    QgsApplication::processingRegistry()->addProvider(provider);
    if (host)
        addToDesktop();
}

template <typename Dialog>
QAction *Plugin::makeAction(const char *name, const QString &text, const QIcon &icon)
{
    auto *action = new QAction(icon, text, owner.get());
    action->setObjectName(name);
    QObject::connect(action, &QAction::triggered, [this] {
        try {
            dialog = new Dialog(*host);
            dialog->setAttribute(Qt::WA_DeleteOnClose);
            dialog->open();
        } catch (const std::exception &failure) {
            showMessage(failure.what(), Qgis::Warning);
        }
    });
    return action;
}

void Plugin::addToDesktop()
{
    addReadyMadeSymbols();
    if (!QgsProviderRegistry::instance()->fileVectorFilters().contains("*.fractmap")) {
        browserFiles = new BrowserFiles;
        QgsApplication::dataItemProviderRegistry()->addProvider(browserFiles);
    }
    categorize = makeAction<CategorizeDialog>("FractmapCategorize", QObject::tr("Categorize by Pattern…"),
                                              QIcon(":/fractmap/categorize.svg"));
    addLayer =
        makeAction<AddDialog>("FractmapAddPatternLayer", QObject::tr("Add Pattern Layer…"), QIcon(ICON));
    densify =
        makeAction<TerrainDialog>("FractmapDensifyTerrain", QObject::tr("Densify Terrain…"), QIcon(ICON));
    host->insertAddLayerAction(addLayer);
    host->addCustomActionForLayerType(categorize, "", api::VECTOR_LAYER, true);
    for (QAction *action : {categorize, addLayer}) {
        host->addPluginToVectorMenu(NAME, action);
        host->addVectorToolBarIcon(action);
    }
    host->addPluginToRasterMenu(NAME, densify);
    // Fills and the FRACTMAP driver write to the log, from whichever thread draws them.
    QObject::connect(
        QgsApplication::messageLog(),
        qOverload<const QString &, const QString &, Qgis::MessageLevel>(&QgsMessageLog::messageReceived),
        owner.get(), [this](const QString &message, const QString &tag, Qgis::MessageLevel level) {
            if (tag == LOG_TAG && level != Qgis::Info)
                showMessage(message, level);
        });
}

void Plugin::removeFromDesktop()
{
    delete dialog;
    host->removeAddLayerAction(addLayer);
    host->removeCustomActionForLayerType(categorize);
    for (QAction *action : {categorize, addLayer}) {
        host->removePluginVectorMenu(NAME, action);
        host->removeVectorToolBarIcon(action);
    }
    host->removePluginRasterMenu(NAME, densify);
    if (browserFiles)
        QgsApplication::dataItemProviderRegistry()->removeProvider(std::exchange(browserFiles, nullptr));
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
    if (host)
        removeFromDesktop();
    owner.reset();
    translator.reset();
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
    QgisPlugin *plugin = new shim::Plugin(qgis, {QString::fromUtf8(folder)});
    plugin->initGui();
    return plugin;
}

FRACTMAP_EXPORT void fractmap_stop(QgisPlugin *plugin)
{
    plugin->unload();
    unload(plugin);
}
